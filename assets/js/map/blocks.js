// Blocks on the map. For each view, a picture of which block owns each pixel is made once; an
// answer then only looks each pixel's colour up. The same picture says what is under the pointer.
import { currentLanguage, setting } from "../core/address.js";
import { rounded } from "../core/numbers.js";
import { changeSettings } from "../core/state.js";
import { repaintBorders } from "./base.js";
import { fetchOnce, mapView } from "./current.js";
import { across, down, latAt, lonAt, path } from "./geometry.js";
import { pixel, Sheet } from "./sheet.js";

const NO_CHANGE = 4; // the server adds it, so that a change of rank is one digit
const MAX_SELECTED = 60; // more would not fit in a link
const FADED = 0.18;
const projected = new WeakMap();

const blockName = ({ municipality, town }) => `${municipality} ${town}`.trim();

export function selectBlock(name, adds) {
  const before = adds ? setting("selected").split("|").filter(Boolean) : [];
  const after = before.includes(name) ? before.filter((each) => each !== name) : [...before, name];
  changeSettings({ selected: after.join("|") });
}

/** @param {string[]} names They join those that are selected. */
export function selectBlocks(names) {
  const before = setting("selected").split("|").filter(Boolean);
  changeSettings({ selected: [...new Set([...before, ...names])].slice(-MAX_SELECTED).join("|") });
}

const blockBasis = (data, index) => data.bases.find(({ before }) => index < before).label;
const rankChange = (data, index) => (data.changes ? data.changes[index] - NO_CHANGE : 0);
const signed = (change) => (change ? `${change > 0 ? "▲ +" : "▼ −"}${Math.abs(change)}` : "");

function ringsOf(geometry) {
  if (geometry?.geometries) return geometry.geometries.flatMap(ringsOf);
  if (geometry?.type === "Polygon") return geometry.coordinates;
  return geometry?.type === "MultiPolygon" ? geometry.coordinates.flat() : [];
}

function geometryOf(outlines) {
  if (!projected.has(outlines)) {
    const rings = outlines.features.map(({ geometry }) => ringsOf(geometry).map(path));
    projected.set(outlines, { rings, borders: outlines.borders.map(path) });
  }
  return projected.get(outlines);
}

/** Each pixel's block, counted from 1. A canvas would blend the numbers along the edges. */
function ownersOf(sheet, ringsByBlock) {
  const { width, height } = sheet.canvas;
  const owners = new Uint32Array(width * height);
  const [scale, left, top] = [sheet.world, sheet.left, sheet.top].map((each) => each * sheet.density);
  const crossings = Array.from({ length: height }, () => []);
  ringsByBlock.forEach((rings, index) => {
    let [firstRow, endRow] = [height, 0];
    for (const ring of rings) {
      if (!sheet.sees(ring)) continue;
      const { xy } = ring;
      for (let at = 2; at < xy.length; at += 2) {
        // From the upper end, so that neighbours agree exactly on the edge that they share.
        const upper = xy[at - 1] < xy[at + 1] ? at - 2 : at;
        const lower = 2 * at - 2 - upper;
        const y = xy[upper + 1] * scale - top - 0.5;
        const from = Math.max(0, Math.ceil(y));
        const to = Math.min(height, Math.ceil(xy[lower + 1] * scale - top - 0.5));
        if (from >= to) continue;
        const x = xy[upper] * scale - left - 0.5;
        const slope = (xy[lower] - xy[upper]) / (xy[lower + 1] - xy[upper + 1]);
        for (let row = from; row < to; row++) crossings[row].push(Math.min(width, Math.max(0, Math.ceil(x + (row - y) * slope))));
        firstRow = Math.min(firstRow, from);
        endRow = Math.max(endRow, to);
      }
    }
    for (let row = firstRow; row < endRow; row++) {
      const columns = crossings[row];
      if (columns.length > 2) columns.sort((a, b) => a - b);
      while (columns.length) {
        const [one, other] = [columns.pop(), columns.pop()];
        owners.fill(index + 1, row * width + Math.min(one, other), row * width + Math.max(one, other));
      }
    }
  });
  return owners;
}

function paintFills(sheet, { rings, palette }) {
  const owners = (sheet.kept.owners ??= ownersOf(sheet, rings));
  sheet.setPixels((pixels) => {
    for (let at = 0; at < pixels.length; at++) pixels[at] = palette[owners[at]];
  });
}

function paintSelection(sheet, { rings, data }) {
  sheet.clear();
  sheet.trace(data.selected.flatMap((index) => rings[index]));
  sheet.stroke("#fff", 6);
  sheet.stroke("#0050b3", 3.5);
}

function showSelection(view, blocks) {
  const { selected } = blocks.data;
  if (selected.join() === blocks.selected) return;
  blocks.selected = selected.join();
  blocks.selection = void blocks.selection?.remove();
  if (!selected.length) return;
  blocks.selection = new Sheet(view, "shapes", (sheet) => paintSelection(sheet, blocks));
  paintSelection(blocks.selection, blocks);
  const corners = blocks.rings[selected.at(-1)].flatMap((ring) => [[latAt(ring.top), lonAt(ring.left)], [latAt(ring.bottom), lonAt(ring.right)]]);
  if (corners.length && view.click === "block" && !view.map.getBounds().contains(L.latLngBounds(corners))) {
    view.map.panTo(L.latLngBounds(corners).getCenter(), { animate: false });
  }
}

/** The index of the block that is drawn there, or −1. */
export function blockAt({ blocks }, { lng, lat }) {
  if (!blocks) return -1;
  const { sheet } = blocks;
  const column = Math.floor(sheet.x(across(lng)) * sheet.density);
  const row = Math.floor(sheet.y(down(lat)) * sheet.density);
  if (column < 0 || column >= sheet.canvas.width) return -1;
  return (sheet.kept.owners[row * sheet.canvas.width + column] ?? 0) - 1;
}

export function selectBlockAt(view, latlng, adds) {
  const feature = view.blocks?.outlines.features[blockAt(view, latlng)];
  if (feature) selectBlock(blockName(feature.properties), adds);
}

export function describeBlock(view, latlng) {
  const index = blockAt(view, latlng);
  if (index < 0) return null;
  const { data, outlines } = view.blocks;
  const [{ words }, { properties }] = [data, outlines.features[index]];
  const change = signed(rankChange(data, index));
  const name = blockName(properties);
  const romaji = currentLanguage() === "en" && properties.romaji !== name && properties.romaji;
  if (data.labels) return [romaji, name, `${data.name}: ${data.labels[data.fills[index]]}`].filter(Boolean);
  return [
    romaji,
    name,
    `${words.rank}: ${+data.ranks[index] || "–"}`,
    change && `${words.change}: ${change}`,
    `${words.damage}: ${rounded(data.values[index], words.tiny)}`,
    `${words.basis}: ${blockBasis(data, index)}`,
    ...Object.entries(words.city).map(([key, label]) => properties[key] && `${label}: ${properties[key]}`),
  ].filter(Boolean);
}

function recolour(blocks) {
  const { data, palette } = blocks;
  const fills = data.fills ?? data.ranks;
  const look = data.colours + fills + data.inView;
  if (look === blocks.look) return;
  blocks.look = look;
  const [faded, full] = [FADED, 1].map((opacity) => data.colours.map((colour) => pixel(colour, opacity)));
  for (let at = 0; at < fills.length; at++) palette[at + 1] = (+data.inView[at] ? full : faded)[fills[at]];
  paintFills(blocks.sheet, blocks);
}

export async function drawBlocks(view, data) {
  view.blocksWanted = data;
  if (view.blocks && view.blocks.url !== data?.url) {
    [view.blocks.sheet, view.blocks.selection].forEach((sheet) => sheet?.remove());
    view.blocks = null;
    repaintBorders(view);
  }
  if (!data) return;
  const outlines = await fetchOnce(data.url);
  if (view !== mapView() || view.blocksWanted !== data) return;
  if (!view.blocks) {
    const blocks = { url: data.url, outlines, ...geometryOf(outlines), palette: new Uint32Array(outlines.features.length + 1) };
    blocks.sheet = new Sheet(view, "blocks", (sheet) => paintFills(sheet, blocks));
    view.blocks = blocks;
    repaintBorders(view);
  }
  view.blocks.data = data;
  recolour(view.blocks);
  showSelection(view, view.blocks);
}

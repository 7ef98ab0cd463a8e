// Place names. Each has a zoom from which it may appear; the more important are placed first, and
// one that would touch another, a mark, a control or the edge is left out.
import { currentLanguage } from "../core/address.js";
import { page } from "../core/page.js";
import { municipalityAt } from "./base.js";
import { fetchOnce, mapView } from "./current.js";
import { across, down } from "./geometry.js";
import { Sheet } from "./sheet.js";

const TOWNS_FROM_ZOOM = 12;
const NEAR_TOWN = 5 / 32500; // 5 km, as a share of the world's width at Tokyo
/** @type {Record<string, {rem: number, weight: number, colour: string, gap: number, dot?: number, aside?: number}>} */
const LOOKS = {
  own: { rem: 0.82, weight: 700, colour: "#000", gap: 3, aside: 6 }, // the user's facilities
  city: { rem: 1, weight: 700, colour: "#17212b", gap: 13 },
  municipality: { rem: 0.84, weight: 700, colour: "#17212b", gap: 13 },
  station: { rem: 0.78, weight: 400, colour: "#0b3d6b", gap: 9, dot: 3.2 },
  town: { rem: 0.76, weight: 400, colour: "#33302c", gap: 10 },
};
/** @type {{list?: any[], finest?: any[]}} */
const towns = {};

const located = (kind, rows) =>
  rows.map(([lon, lat, from, to, ja, en]) => ({ kind, x: across(lon), y: down(lat), from, to, ja, en }));

const rootPx = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
export const mapFont = ({ canvas }, rem) => `${rem * rootPx()}px ${getComputedStyle(canvas).fontFamily}`;

/** They are many, so they load only once the map is close enough to need them. */
function loadedTowns(view) {
  if (towns.list) return towns.list;
  view.townsAsked ??= fetchOnce(`${page.spec.prefix}geo/towns.json`).then(
    (rows) => {
      towns.list ??= located("town", rows);
      if (view !== mapView()) return;
      view.names.repaint();
      view.showTip();
    },
    () => (view.townsAsked = null),
  );
  return [];
}

/** Boxes are [left, top, right, bottom] on the sheet. */
const touch = (a, b, gap = 0) => a[0] - gap < b[2] && b[0] - gap < a[2] && a[1] - gap < b[3] && b[1] - gap < a[3];
const around = (x, y, width, height) => [x - width / 2, y - height / 2, x + width / 2, y + height / 2];

function markBoxes(sheet) {
  const { site, shapes } = sheet.view;
  const boxes = (shapes?.labelled ?? []).map(({ x, y, width }) => around(sheet.x(x), sheet.y(y), width, 16));
  const at = site && sheet.map.latLngToContainerPoint(site.getLatLng());
  return at ? [...boxes, around(at.x, at.y, 22, 22)] : boxes;
}

function controlBoxes({ map }) {
  const { x, y } = map.getContainer().getBoundingClientRect();
  const boxes = [...map.getContainer().parentNode.querySelectorAll(".leaflet-control, .map-badge")].map((each) => each.getBoundingClientRect());
  return boxes.map((box) => [box.left - x, box.top - y, box.right - x, box.bottom - y]);
}

/** Where a name may stand: beside a station's dot, or else on its point, above it or below. */
function positions(x, y, width, height, dot) {
  const aside = width / 2 + dot + 3;
  const steps = dot ? [[aside, 0], [-aside, 0], [0, -height], [0, height]] : [[0, 0], [0, -1.4 * height], [0, 1.4 * height]];
  return steps.map(([right, below]) => around(x + right, y + below, width, height));
}

function paint(sheet, names) {
  const [pen, { view, zoom }] = [sheet.clear(), sheet];
  names.shown = [];
  const taken = [...markBoxes(sheet), ...controlBoxes(sheet)];
  const language = currentLanguage();
  const isHere = (place) => zoom >= place.from && zoom < place.to && sheet.sees({ left: place.x, right: place.x, top: place.y, bottom: place.y });
  const ofBase = view.tiles ? {} : { ...names.lists, town: zoom >= TOWNS_FROM_ZOOM ? loadedTowns(view) : [] };
  const lists = { ...ofBase, own: view.ownNames };
  Object.assign(pen, { textAlign: "left", textBaseline: "middle" });
  for (const [kind, { rem, weight, colour, gap, dot, aside = dot }] of Object.entries(LOOKS)) {
    const height = rem * rootPx() + 2;
    pen.font = `${weight} ${mapFont(sheet, rem)}`;
    for (const place of (lists[kind] ?? []).filter(isHere)) {
      const [x, y, text] = [sheet.x(place.x), sheet.y(place.y), place[language]];
      const isFree = (box) =>
        box[0] > 2 && box[1] > 2 && box[2] < sheet.width - 2 && box[3] < sheet.height - 2 &&
        !taken.some((other) => touch(box, other)) &&
        !names.shown.some((other) => touch(box, other.box, other.kind === kind ? gap : gap / 2));
      const spot = dot && around(x, y, 2 * dot, 2 * dot);
      if (dot && names.shown.some((other) => touch(spot, other.box))) continue;
      const box = positions(x, y, pen.measureText(text).width, height, aside).slice(0, kind === "town" ? 1 : 4).find(isFree);
      if (dot && (box || zoom >= TOWNS_FROM_ZOOM)) {
        pen.beginPath();
        pen.arc(x, y, dot, 0, 2 * Math.PI);
        Object.assign(pen, { fillStyle: "#fff" }).fill();
        sheet.stroke(colour, 1.4);
        taken.push(spot);
      }
      if (!box) continue;
      names.shown.push({ kind, text, box });
      Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 4.5 });
      pen.strokeText(text, box[0], box[1] + height / 2 + 0.5);
      pen.fillText(text, box[0], box[1] + height / 2 + 0.5);
    }
  }
}

export function addNames(view, places) {
  const lists = Object.fromEntries(Object.entries(places).map(([kind, rows]) => [kind, located(kind, rows)]));
  const sheet = new Sheet(view, "names", () => view.names.repaint(), 0);
  view.names = { lists, sheet, repaint: () => paint(sheet, view.names) };
  view.names.repaint();
}

/** Rows of lon, lat and name. They come before the base map's own. */
export function drawOwnNames(view, rows) {
  view.ownNames = located("own", (rows ?? []).map(([lon, lat, name]) => [lon, lat, 0, Infinity, name, name]));
  view.names?.repaint();
}

/** @param {import("./current.js").MapView} view */
export function clearNamesFromMarks({ names }) {
  if (names && markBoxes(names.sheet).some((mark) => names.shown.some(({ box }) => touch(mark, box)))) names.repaint();
}

function nearest(places, { lng, lat }, reach) {
  const [x, y] = [across(lng), down(lat)];
  let [best, least] = [null, reach ** 2];
  for (const place of places) {
    const squared = (place.x - x) ** 2 + (place.y - y) ** 2;
    if (squared < least) [best, least] = [place, squared];
  }
  return best;
}

/** The municipality, and once the map is close, the station or the nearest town. */
export function describePlace(view, latlng) {
  const [{ names, words }, language] = [view, currentLanguage()];
  const municipality = municipalityAt(latlng)?.[language];
  if (!names || names.sheet.zoom < TOWNS_FROM_ZOOM) return [municipality].filter(Boolean);
  const station = nearest(names.lists.station, latlng, 6 / names.sheet.world);
  const town = nearest((towns.finest ??= towns.list?.filter(({ to }) => to > view.map.getMaxZoom())) ?? [], latlng, NEAR_TOWN);
  const [template, place] = station ? [words.station, station] : [words.near, municipality && town];
  return [place && template.replace("*", place[language]), municipality].filter(Boolean);
}

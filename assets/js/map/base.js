// The base map: land under the coloured layers, borders and railways over them; or outside tiles.
import { setting } from "../core/address.js";
import { all, create } from "../core/dom.js";
import { page } from "../core/page.js";
import { changeSettings, withEdition } from "../core/state.js";
import { fetchOnce, mapView } from "./current.js";
import { across, down, holds, path } from "./geometry.js";
import { addNames } from "./names.js";
import { Sheet } from "./sheet.js";

const [LAND, SEA, SHORE] = ["#f3f2ee", "#dce9f2", "#9db2c2"];
const [BORDER, RAIL, HALO] = ["#463c50", "rgb(70 90 110 / 0.4)", "rgb(255 255 255 / 0.55)"];
const FROM_ZOOM = { prefectures: 6, municipalities: 8.5, railways: 11.5, subways: 13.5, casing: 12, blocks: 12.5, districts: 10 };
const SEAM = 1e-5; // of the world's width: about 300 m, by which two sets of borders may differ
let base = null;

async function fetchBase() {
  const [land, map] = await Promise.all(["land", "base"].map((name) => fetchOnce(`${page.spec.prefix}geo/${name}.json`)));
  const polygons = land.features[0].geometry.coordinates;
  const lines = Object.entries(map.lines).map(([name, each]) => [name, each.map(path)]);
  return {
    shores: polygons.map(([outer]) => path(outer)),
    lakes: polygons.flatMap(([, ...holes]) => holes.map(path)),
    areas: map.areas.map(({ names, rings }) => ({ names, rings: rings.map(path) })),
    ...Object.fromEntries(lines),
    between: map.between,
    places: map.places,
  };
}

function paintLand(sheet) {
  const pen = sheet.clear();
  pen.fillStyle = SEA;
  pen.fillRect(0, 0, sheet.width + 1, sheet.height + 1);
  // The municipalities hold reclaimed land that the coastline lacks.
  const grounds = [base.shores, ...(sheet.zoom >= FROM_ZOOM.municipalities ? base.coastal.map((ring) => [ring]) : [])];
  for (const rings of grounds) {
    sheet.trace(rings);
    sheet.stroke(SHORE, 2);
  }
  pen.fillStyle = LAND;
  for (const rings of grounds) {
    sheet.trace(rings);
    pen.fill();
  }
  sheet.trace(base.lakes);
  Object.assign(pen, { fillStyle: SEA }).fill();
  sheet.stroke(SHORE, 1);
}

/** Blocks bring their prefecture's border, and along a river the base map's would stray from it. */
function prefectureLines(blocks) {
  const drawn = blocks?.outlines.prefectures ?? [];
  return base.prefectures.filter((_, at) => !base.between[at].some((code) => drawn.includes(code)));
}

/** A pale casing keeps a line visible on the darkest colours. */
function line(sheet, paths, colour, width, dashes) {
  if (dashes) sheet.traceCut(paths);
  else sheet.trace(paths);
  if (sheet.zoom >= FROM_ZOOM.casing) sheet.stroke(HALO, width + 1.6);
  sheet.stroke(colour, width, dashes);
}

function paintBlockOutlines(sheet, { rings, outlines }) {
  if (sheet.zoom < (outlines.isCoarse ? FROM_ZOOM.districts : FROM_ZOOM.blocks)) return;
  for (const own of rings) {
    if (!own.some((ring) => sheet.sees(ring))) continue;
    sheet.trace(own);
    sheet.stroke(`rgb(90 70 50 / ${outlines.isCoarse ? 0.6 : 0.28})`, 0.7);
  }
}

function paintBorders(sheet) {
  const { blocks, tiles } = sheet.view;
  const [pen, { zoom }] = [sheet.clear(), sheet];
  const isClose = zoom >= FROM_ZOOM.casing;
  const border = isClose ? [BORDER, 1.5, [7, 2.5, 1.5, 2.5]] : [`${BORDER}99`, 0.8];
  const isOwn = base && !tiles;
  if (isOwn && zoom >= FROM_ZOOM.municipalities) line(sheet, base.municipalities, ...border);
  if (isOwn && zoom >= FROM_ZOOM.prefectures) line(sheet, prefectureLines(blocks), `${BORDER}cc`, isClose ? 2.2 : 1.2, border[2]);
  if (blocks) {
    // Where there are blocks, their own borders replace the base map's.
    pen.globalCompositeOperation = "destination-out";
    for (const ring of isOwn ? blocks.borders : []) {
      sheet.trace([ring]);
      Object.assign(pen, { fillStyle: "#000" }).fill();
      sheet.stroke("#000", 2 * SEAM * sheet.world);
    }
    pen.globalCompositeOperation = "source-over";
    paintBlockOutlines(sheet, blocks);
    line(sheet, blocks.borders, ...border);
  }
  // Thin and without a casing, since ours run straight from station to station.
  for (const kind of ["subways", "railways"].filter((each) => isOwn && zoom >= FROM_ZOOM[each])) {
    sheet.traceCut((sheet.view.railways ?? base)[kind]);
    sheet.stroke(RAIL, 0.8, kind === "subways" ? [2, 3] : []);
  }
}

export const repaintBorders = (view) => paintBorders((view.borders ??= new Sheet(view, "borders", paintBorders)));

/** The names of the municipality there. */
export function municipalityAt({ lng, lat }) {
  return base?.areas.find(({ rings }) => holds(rings, across(lng), down(lat)))?.names;
}

/** Leaflet reads a credit as HTML. */
function markup(text, link) {
  const element = create(link ? "a" : "span", text);
  return (link ? Object.assign(element, { href: link, target: "_blank", rel: "noopener" }) : element).outerHTML;
}

function showCredits(view) {
  const { map, words, tiles } = view;
  const source = tiles?.source;
  const level = Math.round(map.getZoom()); // of the tiles that Leaflet shows
  const isSmallScale = source?.notice && level <= source.noticeToZoom;
  const credits = [
    source?.credit && markup(source.credit, source.link),
    isSmallScale && markup(source.notice),
    !source && map.getZoom() >= FROM_ZOOM.railways && markup(view.railways ? page.spec.words.railways : words.schematic),
    markup(source ? words.namesCredit : words.credit),
  ];
  const text = credits.filter(Boolean).join(" · ");
  if (text !== view.credits) map.attributionControl.removeAttribution(view.credits).addAttribution((view.credits = text));
}

/** One button for each outside map. Nothing is fetched from one until it is chosen. */
export function addTileButtons({ map }) {
  const buttons = create("div", "", "map-tiles");
  for (const [key, { label }] of Object.entries(page.spec.tiles)) {
    const button = Object.assign(create("button", label, "button"), { ariaPressed: "false" });
    button.dataset.tiles = key;
    const off = page.spec.defaults.tiles ? "none" : "";
    button.addEventListener("click", () => changeSettings({ tiles: setting("tiles") === key ? off : key }));
    buttons.append(button);
  }
  L.DomEvent.disableClickPropagation(buttons);
  Object.assign(new L.Control({ position: "bottomleft" }), { onAdd: () => buttons }).addTo(map);
}

export function drawTiles(view, source) {
  view.tiles?.remove();
  view.tiles = source && Object.assign(L.tileLayer(source.url, { pane: "tiles" }), { source }).addTo(view.map);
  view.map.getContainer().classList.toggle("has-tiles", Boolean(source));
  for (const button of all(".map-tiles button")) button.ariaPressed = String(Boolean(source) && button.dataset.tiles === setting("tiles"));
  showCredits(view);
  repaintBorders(view);
  view.names?.repaint();
}

export async function loadBaseMap(view) {
  try {
    base ??= await fetchBase();
    const own = page.spec.railways && (await fetchOnce(withEdition(page.spec.railways)));
    view.railways = own && { railways: own.railways.map(path), subways: own.subways.map(path) };
  } catch {
    view.baseAsked = null; // the next answer tries again
    return;
  }
  if (view !== mapView()) return;
  showCredits(view);
  view.map.on("zoomend", () => showCredits(view));
  paintLand(new Sheet(view, "land", paintLand));
  repaintBorders(view);
  addNames(view, base.places);
}

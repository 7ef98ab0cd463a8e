// The Leaflet map: its view and clicks. The other files here draw the base map and what a page sends.
// Dash only supplies the empty element, so no move or click on the map makes it render.
import { setting } from "../core/address.js";
import { page } from "../core/page.js";
import { ask, changeByDragging, changeSettings } from "../core/state.js";
import { addTileButtons, drawTiles, loadBaseMap } from "./base.js";
import { drawBlocks, selectBlockAt } from "./blocks.js";
import { drawCells } from "./cells.js";
import { setMapView } from "./current.js";
import { clearNamesFromMarks, drawOwnNames } from "./names.js";
import { drawShapes } from "./shapes.js";
import { addMapTip } from "./tip.js";
import { drawZones } from "./zones.js";

const PANES = { land: 210, tiles: 220, image: 300, blocks: 310, borders: 320, shapes: 410, names: 420 };
/** @type {L.MapOptions} */
const START = { center: [35.69, 139.62], zoom: 10, minZoom: 4, maxZoom: 17, zoomSnap: 0.25 };
/** @type {import("./current.js").MapView | null} */
let view = null;

/** @type {(point: number[]) => L.LatLngTuple} */
const latLng = ([lon, lat]) => [lat, lon];
/** @type {(box: number[]) => L.LatLngTuple[]} */
const corners = ([west, south, east, north]) => [[south, west], [north, east]];

function mapBounds() {
  if (!view || (!view.drawn.fit && !setting("view"))) return null;
  return view.map.getBounds().toBBoxString().split(",").map((edge) => +(+edge).toFixed(4));
}

function followAddress() {
  const [lon, lat, zoom] = setting("view").split(",").map(Number);
  if (!view || ![lon, lat, zoom].every(Number.isFinite)) return false;
  view.hasMoved = true;
  quietly(() => view.map.setView([lat, lon], zoom, { animate: false }));
  return true;
}

/** A move that the user did not make stays out of the URL. */
function quietly(move) {
  view.isQuiet = true;
  move();
  view.isQuiet = false;
}

function moved() {
  if (!view.isQuiet) {
    const { lng, lat } = view.map.getCenter();
    view.hasMoved = true;
    changeSettings({ view: `${lng.toFixed(4)},${lat.toFixed(4)},${view.map.getZoom()}` }, { replace: true });
  }
  ask();
}

function clicked({ latlng, originalEvent }) {
  const [lon, lat] = [latlng.lng.toFixed(4), latlng.lat.toFixed(4)];
  if (view.click === "site") changeSettings({ lon, lat });
  if (view.click === "quake") changeSettings({ quake_lon: lon, quake_lat: lat });
  if (view.click === "move") changeSettings({ moved_lon: lon, moved_lat: lat });
  if (view.click === "block") selectBlockAt(view, latlng, originalEvent?.ctrlKey || originalEvent?.metaKey);
  if (view.click === "corner") {
    const drawn = setting("region").split(";").filter(Boolean);
    changeSettings({ region: [...drawn, `${lon},${lat}`].join(";") });
  }
}

/** The arrow keys move the map under a cross, and Enter clicks there. */
function pressed({ originalEvent }) {
  if (originalEvent.key !== "Enter" || originalEvent.target !== view.map.getContainer()) return;
  view.map.fire("click", { latlng: view.map.getCenter(), originalEvent });
}

function close() {
  view.resizing.disconnect();
  view.map.off("moveend", moved).stop();
  // Leaflet finishes a zoom on a timer, which must still find the map whole.
  setTimeout((map) => map.remove(), 500, view.map);
  view = setMapView(null);
}

function prepare() {
  const element = document.getElementById("map");
  if (view?.map.getContainer() === element) return;
  if (view) close();
  if (!element) return;
  const words = { ...element.dataset };
  const map = L.map(element, { ...START, zoomControl: false, trackResize: false });
  Object.entries(PANES).forEach(([name, depth]) => (map.createPane(name).style.zIndex = String(depth)));
  const resizing = new ResizeObserver(() => element.isConnected && quietly(() => map.invalidateSize()));
  view = setMapView({ map, words, resizing, sheets: new Set(), drawn: {}, click: "site" });
  map.attributionControl.setPrefix(false);
  L.control.zoom({ zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  followAddress();
  map.on({ moveend: moved, click: clicked, keydown: pressed });
  addMapTip(view);
  addTileButtons(view);
  resizing.observe(element);
}

/** Calls `draw` only if `content` differs from what was last drawn under this name. */
function ifChanged(name, content, draw) {
  const [text, before] = [JSON.stringify(content ?? null), view.drawn[name]];
  if (text === (before ?? "null")) return undefined;
  view.drawn[name] = text;
  return draw(view, content, before === undefined);
}

function fit({ map }, box) {
  if (!followAddress()) quietly(() => map.fitBounds(corners(box), { animate: false }));
}

function drawSite({ map }, site, isFirst) {
  view.site = void view.site?.remove();
  if (!site) return;
  const icon = L.divIcon({ className: "site-marker", iconSize: [18, 18] });
  view.site = L.marker(latLng(site), { icon, interactive: false, keyboard: false }).addTo(map);
  const isElsewhere = !map.getBounds().contains(latLng(site));
  const isViewChosen = isFirst && (setting("view") || setting("area"));
  if (isElsewhere && !isViewChosen) quietly(() => map.panTo(latLng(site), { animate: false }));
  clearNamesFromMarks(view);
}

/** The earthquake's star. The totals follow it while it is dragged. */
function drawQuake({ map, words }, quake) {
  if (!quake) view.quake = void view.quake?.remove();
  else if (view.quake) view.isDragging || view.quake.setLatLng(latLng(quake));
  else {
    const icon = L.divIcon({ className: "quake-marker", html: "★", iconSize: [36, 36] });
    const [own, marker] = [view, L.marker(latLng(quake), { icon, draggable: true, keyboard: false, title: words.drag })];
    own.quake = marker.addTo(map).on("dragstart drag dragend", ({ type }) => {
      const { lng, lat } = marker.getLatLng();
      own.isDragging = type !== "dragend";
      const kind = own.click === "quake" ? "quake" : "moved";
      changeByDragging({ [`${kind}_lon`]: lng.toFixed(3), [`${kind}_lat`]: lat.toFixed(3) });
    });
  }
}

/** An address without a view, as Back may bring, means the whole of what the page shows. */
function followArrival() {
  const box = JSON.parse(view?.drawn.fit ?? "null");
  if (followAddress() || !box || !view.hasMoved) return;
  view.hasMoved = false;
  fit(view, box);
}

page.mapBounds = mapBounds;
page.onArrival.push(followArrival);
page.onPage.push(prepare);
page.onAnswer.push(async (answer) => {
  prepare();
  if (!view) return;
  const [own, contents] = [view, answer.map ?? {}];
  own.click = answer.failed ? "site" : contents.click;
  if (contents.fit) ifChanged("fit", contents.fit, fit);
  ifChanged("site", contents.site, drawSite);
  if (!answer.failed) ifChanged("quake", contents.quake, drawQuake);
  ifChanged("tiles", page.spec.tiles[setting("tiles")], drawTiles);
  ifChanged("zones", contents.zones, drawZones);
  ifChanged("shapes", contents.shapes, drawShapes);
  ifChanged("names", contents.names, drawOwnNames);
  await Promise.all([ifChanged("image", contents.image, drawCells), drawBlocks(own, contents.blocks)]);
  own.showTip();
  // Only now, so that the base map never holds up the answer.
  own.baseAsked ??= setTimeout(loadBaseMap, 0, own);
});

// Tsunami or landslide zones. The server draws them as tiles, so their number costs the browser nothing.
import { page } from "../core/page.js";

export function drawZones(view, zones) {
  view.zones?.remove();
  const look = { pane: "image", attribution: zones?.credit, maxNativeZoom: 16, updateWhenZooming: false };
  view.zones = zones && L.tileLayer(`${zones.url}&edition=${page.edition}`, look).addTo(view.map);
}

// The one script that a page loads. Each part follows the page through the hooks of `core/page.js`.
import { controlsChanged, lookAhead } from "./controls/controls.js";
import { setting } from "./core/address.js";
import { page } from "./core/page.js";
import { askEarly, buildPage, changeSettings, pageBuilt, rebuild, refresh, withEdition } from "./core/state.js";
import { fetchOnce, mapView } from "./map/current.js";
import "./map/map.js";
import "./briefing/presenting.js";
import "./briefing/preview.js";
import "./controls/accessibility.js";
import "./controls/menus.js";
import "./controls/search.js";
import "./controls/upload.js";
import "./core/links.js";
import "./results/status.js";
import "./results/table.js";
import "./results/tips.js";

askEarly().then((answer) => answer?.map?.blocks && fetchOnce(withEdition(answer.map.blocks.url, answer.edition)).catch(() => {}));

window.hazard = {
  // For Dash's callbacks, which cannot import.
  start: refresh,
  buildPage,
  pageBuilt,
  controlsChanged,
  // For tests and benchmarks. One that times jumps replaces `lookAhead`.
  lookAhead,
  mapView,
  rebuild,
  set: changeSettings,
  value: setting,
  get spec() {
    return page.spec;
  },
};

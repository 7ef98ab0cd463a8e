// The map's one tooltip: what lies under the pointer, under a tap, or at the keyboard's cross.
import { create } from "../core/dom.js";
import { describeBlock } from "./blocks.js";
import { describeCell } from "./cells.js";
import { describePlace } from "./names.js";
import { describeShape } from "./shapes.js";

const GAP_PX = 14;

/** Built from text nodes, so that users' text stays text. */
export function tipBox(lines) {
  const box = document.createElement("div");
  box.append(...lines.map((line, index) => create(index ? "div" : "strong", line)));
  return box;
}

function describe(view, latlng) {
  if (document.body.classList.contains("failed")) return [];
  const own = describeShape(view, latlng) ?? describeBlock(view, latlng);
  if (own) return own;
  const [cell, area] = [describeCell(view, latlng), describeShape(view, latlng, true)];
  return area && !cell ? area : [...describePlace(view, latlng), ...(cell ?? []), ...(area ?? [])];
}

export function addMapTip(view) {
  const { map } = view;
  const element = map.getContainer();
  const box = Object.assign(create("div", "", "map-tip"), { hidden: true });
  let [point, shown] = [null, ""];
  element.append(box);

  /** Also called with each answer, so that an old value never stands beside new colours. */
  view.showTip = () => {
    const lines = point ? describe(view, map.containerPointToLatLng(point)) : [];
    if (lines.join("\n") !== shown) {
      shown = lines.join("\n");
      box.replaceChildren(tipBox(lines));
      box.hidden = !shown;
    }
    if (!shown) return;
    const place = (at, size, room) => Math.max(0, at + GAP_PX + size > room ? at - GAP_PX - size : at + GAP_PX);
    const { x: width, y: height } = map.getSize();
    box.style.translate = `${place(point.x, box.offsetWidth, width)}px ${place(point.y, box.offsetHeight, height)}px`;
  };
  const pointAt = (containerPoint, isKeyboard = false) => {
    point = containerPoint;
    if (point) box.ariaLive = isKeyboard ? "polite" : "off";
    view.showTip();
  };
  const atCross = () => element.matches(":focus-visible") && pointAt(map.getSize().divideBy(2), true);
  map.on("mousemove click", ({ containerPoint, originalEvent }) => containerPoint && pointAt(originalEvent?.buttons ? null : containerPoint));
  map.on("mouseout movestart", () => pointAt(null));
  map.on({
    moveend: () => setTimeout(atCross), // once the sheets have followed
    keydown: ({ originalEvent }) => originalEvent.key === "Escape" && pointAt(null),
  });
  element.addEventListener("focus", atCross);
  element.addEventListener("blur", () => pointAt(null));
}

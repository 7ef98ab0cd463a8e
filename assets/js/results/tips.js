// One tooltip for every term: on hover, focus or tap, until the pointer leaves or Escape is pressed.
import { create, within } from "../core/dom.js";
import { page } from "../core/page.js";

const MARGIN_PX = 8;
const tip = Object.assign(create("div", ""), { id: "tip", role: "tooltip", hidden: true });
let owner = null;

function show(term) {
  if (term === owner) return;
  owner?.removeAttribute("aria-describedby");
  owner = term;
  tip.hidden = !term;
  if (!term) return;
  document.body.append(tip);
  tip.textContent = term.dataset.tip;
  term.setAttribute("aria-describedby", tip.id);
  const box = term.getBoundingClientRect();
  const left = Math.min(box.left, document.documentElement.clientWidth - tip.offsetWidth - MARGIN_PX);
  // Above, where it does not cover the control that it explains.
  const fitsAbove = box.top > tip.offsetHeight + MARGIN_PX;
  tip.style.left = `${Math.max(left, MARGIN_PX)}px`;
  tip.style.top = `${fitsAbove ? box.top - tip.offsetHeight - 2 : box.bottom + 2}px`;
}

for (const name of ["mouseover", "focusin", "click"]) {
  document.addEventListener(name, (event) => event.target !== tip && show(within(event, "[data-tip]")));
}
document.addEventListener("keydown", ({ key }) => key === "Escape" && show(null));
document.addEventListener("wheel", () => show(null), { passive: true });
document.addEventListener("touchmove", () => show(null), { passive: true });
page.onPage.push(() => show(null));

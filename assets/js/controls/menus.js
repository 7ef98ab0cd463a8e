// The phone's menu, and the folded settings.
import { all, within } from "../core/dom.js";

const setOpen = (id, isOpen) => document.getElementById(id)?.setAttribute("aria-expanded", String(isOpen));
const isClosed = (button) => button?.getAttribute("aria-expanded") === "false";
const fold = () => document.getElementById("more")?.removeAttribute("open");

document.addEventListener("click", (event) => {
  setOpen("menu", isClosed(within(event, "#menu")));
  if (within(event, "#fold")) setOpen("fold", isClosed(within(event, "#fold")));
  if (within(event, "main")) fold();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || within(event, ".dash-dropdown-content")) return;
  if (within(event, "#more")) all("#more summary")[0].focus();
  setOpen("menu", false);
  fold();
});

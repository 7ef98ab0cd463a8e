// The phone's menu, the Export menu, and the folded settings.
import { all, within } from "../core/dom.js";

const setOpen = (id, isOpen) => document.getElementById(id)?.setAttribute("aria-expanded", String(isOpen));
const isClosed = (button) => button?.getAttribute("aria-expanded") === "false";
const fold = (id = "more") => document.getElementById(id)?.removeAttribute("open");

document.addEventListener("click", (event) => {
  if (!within(event, "#export")) setOpen("menu", isClosed(within(event, "#menu")));
  // It stays open while a file is made, since a refusal is shown in it.
  if (!within(event, "#export") || within(event, '.view-link, [data-action="print"]')) fold("export");
  if (within(event, "#fold")) setOpen("fold", isClosed(within(event, "#fold")));
  if (within(event, "main") && !within(event, "#more")) fold();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || within(event, ".dash-dropdown-content")) return;
  if (within(event, "#more")) all("#more summary")[0].focus();
  if (within(event, "#export")) all("#export summary")[0].focus();
  setOpen("menu", false);
  fold("export");
  fold();
});

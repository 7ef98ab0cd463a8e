// The dialog that offers an area's official data, and GSI's street map as the base.
import { currentLanguage } from "../core/address.js";
import { create, within } from "../core/dom.js";
import { page } from "../core/page.js";
import { rebuild } from "../core/state.js";
import { stored } from "../core/storage.js";

const TILES = "tokyo-hazard-tiles";
const address = (more = "") => `${page.spec.prefix}official-data?lang=${currentLanguage()}${more}`;
let lastArea = "tokyo";

/** @param {{area: string} | {cancel: true}} body Resolves to the server's objection, if any. */
export async function askServer(body) {
  try {
    const response = await fetch(address(), { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
    document.dispatchEvent(new Event("download-changed"));
    return (await response.json()).problem;
  } catch {
    return page.spec.words.offline;
  }
}

function holding(tag, children, className = "") {
  const element = create(tag, "", className);
  element.append(...children);
  return element;
}

function filesTable({ headers, rows }) {
  const line = (tag, cells) => holding("tr", cells.map((cell) => create(tag, cell)));
  return holding("table", [line("th", headers), ...rows.map((cells) => line("td", cells))], "numeric-from-2");
}

function failures({ byHand, failed }) {
  const items = failed.map(({ name, url, reason }) => {
    const link = Object.assign(create("a", name), { href: url, target: "_blank", rel: "noopener noreferrer" });
    return holding("li", [link, `: ${reason}`]);
  });
  return holding("div", [create("p", byHand), holding("ul", items)], "problem");
}

function tilesChoice(words) {
  const box = Object.assign(create("input", ""), { type: "checkbox", checked: page.spec.defaults.tiles === "gsi" });
  box.addEventListener("change", () => {
    stored((storage) => storage.setItem(TILES, box.checked ? "gsi" : ""));
    rebuild();
  });
  return holding("p", [holding("label", [box, ` ${words}`])]);
}

export async function openOffer(area = lastArea) {
  const response = await fetch(address(`&area=${encodeURIComponent((lastArea = area))}`)).catch(() => null);
  if (!response?.ok || document.querySelector("#official-data-dialog")) return;
  const offer = await response.json();
  const [start, close] = [create("button", offer.start, "button main"), create("button", offer.close, "button")];
  const problem = Object.assign(create("p", offer.refusal, "problem"), { role: "alert", hidden: !offer.refusal });
  start.hidden = Boolean(offer.refusal) || !offer.rows.length;
  const parts = [
    create("h2", offer.title),
    offer.failed.length && failures(offer),
    create("p", offer.summary),
    offer.rows.length && filesTable(offer),
    tilesChoice(offer.tiles),
    problem,
    holding("p", [start, close], "downloads"),
  ];
  const dialog = Object.assign(holding("dialog", parts.filter(Boolean)), { id: "official-data-dialog", ariaLabel: offer.title });
  dialog.addEventListener("close", () => dialog.remove());
  close.addEventListener("click", () => dialog.close());
  start.addEventListener("click", async () => {
    start.disabled = true;
    const objection = await askServer({ area });
    if (!objection) return dialog.close();
    Object.assign(problem, { textContent: objection, hidden: false });
    start.disabled = false;
  });
  document.body.append(dialog);
  dialog.showModal();
}

document.addEventListener("click", (event) => {
  const button = within(event, "[data-official-data]");
  if (button) openOffer(button.dataset.officialData);
});

page.onPage.unshift((spec) => {
  const chosen = stored((storage) => storage.getItem(TILES));
  if (chosen !== null) spec.defaults.tiles = chosen;
});

// Saved views. Several tabs share them, so each change starts from what is stored at that moment.
import { currentLanguage, params, setting } from "../core/address.js";
import { all, create, download } from "../core/dom.js";
import { page } from "../core/page.js";
import { saveFrom } from "../core/saving.js";

const STORAGE_KEY = "tokyo-hazard-views";
const FORMAT_VERSION = 1;

export function saved() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY)).views;
  } catch {
    return [];
  }
}

const asFile = (views) => JSON.stringify({ format_version: FORMAT_VERSION, views }, null, 2);
const keyOf = ({ title, page: path, query }) => JSON.stringify([title, path, query]);

/** @param {(views: any[]) => unknown} edit */
function change(edit) {
  const views = saved();
  edit(views);
  localStorage.setItem(STORAGE_KEY, asFile(views));
}

/** Where a view is now: at the place where it was listed, unless another tab has moved it. */
const placeOf = (views, view, listedAt) =>
  views[listedAt] && keyOf(views[listedAt]) === keyOf(view) ? listedAt : views.findIndex((each) => keyOf(each) === keyOf(view));

export function addressOf({ page: path, query }, extra = {}) {
  const values = new URLSearchParams(query);
  Object.entries({ lang: setting("lang"), ...extra }).forEach(([key, text]) => text && values.set(key, text));
  return `${page.spec.prefix}${path}?${values}`;
}

export function button(text, label, act) {
  const element = create("button", text, "button");
  element.setAttribute("aria-label", label);
  element.addEventListener("click", act);
  return element;
}

const removed = []; // with their places, the latest last

function showUndo() {
  const { words } = page.spec;
  const undo = () => {
    const { view, place } = removed.pop();
    change((views) => views.splice(place, 0, view));
    listViews();
  };
  const last = removed.at(-1);
  const parts = last ? [`${words.removed} ${last.view.title} `, button(words.undo, words.undo, undo)] : [];
  document.getElementById("views-undo")?.replaceChildren(...parts);
}

function listed(view, index) {
  const { words } = page.spec;
  const edit = (act) =>
    change((views) => {
      const place = placeOf(views, view, index);
      if (place >= 0) act(views, place);
    });
  const title = Object.assign(document.createElement("input"), { value: view.title, maxLength: 300, ariaLabel: words.title });
  title.addEventListener("change", () => {
    edit((views, place) => (views[place].title = title.value));
    view.title = title.value;
  });
  const up = () => {
    edit((views, place) => views.splice(Math.max(place - 1, 0), 0, ...views.splice(place, 1)));
    listViews();
  };
  const remove = (event) => {
    if (event.detail > 1) return; // the next view has moved under a double click
    edit((views, place) => removed.push({ view: views.splice(place, 1)[0], place }));
    listViews();
  };
  const link = Object.assign(create("a", words.open, "view-link button"), { href: addressOf(view) });
  const item = document.createElement("li");
  item.append(title, link, button("↑", words.earlier, up), button("×", words.remove, remove));
  return item;
}

function listViews() {
  const views = saved();
  document.getElementById("saved-views")?.replaceChildren(...views.map(listed));
  ["present-mine", "deck-mine", "download-views"].forEach((id) => document.getElementById(id)?.toggleAttribute("disabled", !views.length));
  showUndo();
}

/** What the view is of. It has no figure or window, which would outlive a change of data or settings. */
function plainTitle() {
  const chosen = ["#control-tab label:has(:checked)", ".site-answer .context strong"];
  const fields = ["show", "scenario", "municipality"].filter((key) => params().get(key) || key === "scenario");
  const parts = all([...chosen, ...fields.map((key) => `#control-${key} .dash-dropdown-value`)].join());
  const words = parts.filter((each) => each.offsetWidth).map((each) => each.textContent.trim());
  return [document.querySelector("header .here").textContent, ...words].join(" · ");
}

function currentView() {
  const query = params();
  ["present", "slide", "lang"].forEach((key) => query.delete(key));
  query.set("start", setting("start")); // the default moves on every New Year
  const path = location.pathname.slice(page.spec.prefix.length).replaceAll("/", "");
  return { title: plainTitle().slice(0, 300), page: path, query: query.toString() };
}

function saveView(source) {
  change((views) => views.push(currentView()));
  source.dataset.count = `✓ ${saved().length}`;
  listViews();
}

async function addViewsFrom(file) {
  const address = `${page.spec.prefix}views?${new URLSearchParams({ name: file.name, lang: currentLanguage() })}`;
  const response = await fetch(address, { method: "POST", body: file }).catch(() => null);
  const problem = document.getElementById("views-problem");
  problem.replaceChildren();
  if (!response?.ok) {
    problem.append(create("div", (await response?.text()) ?? page.spec.words.offline, "problem"));
    return;
  }
  const loaded = (await response.json()).views;
  change((views) => {
    const known = new Set(views.map(keyOf));
    views.push(...loaded.filter((view) => !known.has(keyOf(view))));
  });
  listViews();
}

function downloadDeck(source, views) {
  const address = `${page.spec.prefix}deck?${new URLSearchParams({ lang: currentLanguage(), edition: page.edition })}`;
  return saveFrom(source, address, { method: "POST", body: asFile(views) });
}

/** With the map's own edges, so that the slide has the cells that the screen has. */
function slideOfThisView() {
  const view = { ...currentView(), title: "" };
  const bounds = page.spec.followsViewport && page.mapBounds();
  return bounds ? { ...view, query: `${view.query}&bounds=${bounds}` } : view;
}

Object.assign(page.actions, {
  "download-slide": (source) => downloadDeck(source, [slideOfThisView()]),
  "deck-briefing": (source) => downloadDeck(source, page.spec.briefing),
  "deck-mine": (source) => downloadDeck(source, saved()),
  "save-view": saveView,
  "load-views": () => document.getElementById("views-file").click(),
  "download-views": () => download(URL.createObjectURL(new Blob([asFile(saved())], { type: "application/json" })), "views.json"),
});

page.onPage.push(() => {
  listViews();
  const picker = Object.assign(document.createElement("input"), { type: "file", id: "views-file", hidden: true });
  picker.addEventListener("change", () => addViewsFrom(picker.files[0]).finally(() => (picker.value = "")));
  document.getElementById("saved-views")?.after(picker);
});

window.addEventListener("storage", ({ key }) => {
  const isTyping = document.hasFocus() && document.activeElement?.matches("#saved-views input");
  if (key === STORAGE_KEY && page.spec && !isTyping) listViews();
});

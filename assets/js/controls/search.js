// The search box: suggestions while typing, and how exactly the chosen place is known.
import { currentLanguage, setting } from "../core/address.js";
import { create } from "../core/dom.js";
import { page } from "../core/page.js";
import { changeSettings } from "../core/state.js";

const ZOOM = { prefecture: 9, municipality: 12 };
const NEAR_ZOOM = 14;
let isFocusOwed = false; // another prefecture builds the page again
let chosen = null; // outlives the box, which is built again with each page

/** Beyond Tokyo a place opens its municipality, except on a page that is about one or the other. */
function areaOf({ areas, municipality }) {
  const current = setting("area") || "tokyo";
  if (!areas.length || current === "inventory") return {};
  const mayOpen = areas[0] !== "tokyo" && !page.spec.bindings.some(({ key }) => key === "municipality");
  const area = areas.includes(current) ? {} : { area: areas[0] };
  return { ...area, municipality: mayOpen || setting("municipality") ? municipality : "" };
}

function build(holder, { words, prefix }) {
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: words.search, autocomplete: "off", maxLength: 200 });
  const list = Object.assign(create("ul", ""), { id: "place-matches", role: "listbox" });
  const hint = Object.assign(create("p", ""), { role: "status" });
  const panel = create("div", "", "matches");
  const exactness = create("span", "", "exactness");
  const aria = { role: "combobox", "aria-label": words.search, "aria-controls": list.id, "aria-autocomplete": "list" };
  Object.entries(aria).forEach(([name, value]) => input.setAttribute(name, value));
  list.setAttribute("aria-label", words.search);
  panel.append(hint, list);
  holder.replaceChildren(input, exactness, panel);
  let [matches, active, latest] = [[], -1, null];

  function open(isOpen) {
    panel.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", String(at === index)));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", `place-match-${index}`);
    list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  function choose(match) {
    const [lon, lat] = [match.lon, match.lat].map((degrees) => String(+degrees.toFixed(5)));
    chosen = { ...match, lon, lat, language: currentLanguage() };
    latest = null;
    open(false);
    const hasFocus = document.activeElement === input;
    changeSettings({ ...areaOf(match), lon, lat, view: `${lon},${lat},${ZOOM[match.precision] ?? NEAR_ZOOM}` });
    isFocusOwed = hasFocus && Boolean(page.spec.stale);
    page.onArrival.forEach((each) => each());
    showChosen(true);
  }

  function showChosen(isNew) {
    const isCurrent = chosen?.lon === setting("lon") && chosen.lat === setting("lat") && chosen.language === currentLanguage();
    if (isCurrent && (isNew || !input.value)) input.value = chosen.label;
    if (!isCurrent && input.value === chosen?.label) input.value = "";
    exactness.textContent = isCurrent && input.value === chosen.label ? chosen.exactness : "";
  }

  function option(match, index) {
    const item = Object.assign(create("li", match.label), { id: `place-match-${index}`, role: "option" });
    item.append(create("small", match.label === match.name || currentLanguage() === "ja" ? match.exactness : `${match.name} · ${match.exactness}`));
    item.addEventListener("click", () => choose(match));
    return item;
  }

  function suggest() {
    const query = new URLSearchParams({ q: input.value, lang: currentLanguage() });
    const models = [setting("model"), location.pathname.slice(prefix.length)];
    if (models.some((name) => page.spec.withoutSources.includes(name))) query.set("all_japan", "1");
    const own = fetch(`${prefix}suggestions?${query}`)
      .then((response) => response.json())
      .catch(() => ({ matches: [], problem: words.offline }))
      .then((found) => {
        if (own !== latest) return null;
        matches = found.matches;
        hint.textContent = found.problem ?? (matches.length ? "" : words.notFound);
        list.replaceChildren(...matches.map(option));
        activate(-1);
        open(Boolean(input.value.trim()));
        return found;
      });
    exactness.textContent = "";
    return (latest = own);
  }

  async function enter() {
    if (active >= 0 && !panel.hidden) return choose(matches[active]);
    const found = await (latest ?? suggest());
    if (!found?.matches.length) return open(Boolean(input.value.trim()));
    if (!found.ambiguous) return choose(matches[0]);
    hint.textContent = found.problem ?? words.choose;
    open(true);
    return activate(0);
  }

  input.addEventListener("input", suggest);
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", () => open(false));
  panel.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || event.keyCode === 229) return; // this Enter only settles the kana
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && matches.length) {
      event.preventDefault();
      open(true);
      activate((Math.max(active, step > 0 ? -1 : 0) + step + matches.length) % matches.length);
    }
    if (event.key === "Enter") enter();
    if (event.key === "Escape") open(false);
  });
  open(false);
  showChosen();
  if (isFocusOwed && document.activeElement === document.body) input.focus();
  isFocusOwed = false;
  return showChosen;
}

let follow = null;
page.onPage.push((spec) => {
  const holder = document.getElementById("place-search");
  follow = holder && build(holder, spec);
});
page.onAddress.push(() => follow?.());

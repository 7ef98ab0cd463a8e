// Links and buttons that change the view, and those that take it away as a file.
import { BROWSER_ONLY, params } from "./address.js";
import { all, within } from "./dom.js";
import { page } from "./page.js";
import { addressWith } from "./query.js";
import { saveFrom } from "./saving.js";
import { changeSettings, goTo, settled, withEdition } from "./state.js";

/** A click may also be what settles a typed value, so the file waits for that value's answer. */
async function exportOnceSettled(link) {
  const { pathname } = link;
  const holder = link.closest("[data-slot]") ?? document;
  if (!(await settled())) return;
  const fresh = /** @type {HTMLAnchorElement[]} */ (all('a[href*="/export/"]', holder)).find((each) => each.pathname === pathname);
  if (fresh) await saveFrom(fresh, withEdition(fresh.href));
}

function follow(link) {
  const isPage = link.classList.contains("page-link");
  const query = isPage ? params() : new URLSearchParams(link.search);
  if (link.pathname !== location.pathname && isPage) ["tab", "view", "sort", "from_row", "search"].forEach((key) => query.delete(key));
  if (link.pathname === location.pathname) {
    BROWSER_ONLY.filter((key) => params().has(key) && !query.has(key)).forEach((key) => query.set(key, params().get(key)));
  }
  goTo(addressWith(link.pathname, query));
}

document.addEventListener("click", async (event) => {
  const setter = within(event, "[data-set]");
  if (setter) changeSettings(Object.fromEntries(new URLSearchParams(setter.dataset.set)));
  const file = /** @type {HTMLAnchorElement} */ (within(event, 'a[href*="/export/"]'));
  const link = within(event, "a.page-link, a.view-link");
  if (file?.origin === location.origin) {
    event.preventDefault();
    exportOnceSettled(file);
  } else if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    if (link.matches(".view-link.button")) await settled(); // its address comes with the answer
    follow(link);
  }
});

document.addEventListener("click", async (event) => {
  const source = within(event, "[data-action]");
  if (!source) return;
  // The click may also have settled a typed value.
  if (!document.body.classList.contains("busy") || (await settled())) page.actions[source.dataset.action](source);
});

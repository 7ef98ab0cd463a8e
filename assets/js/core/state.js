// The URL is the only state: controls write to it, and the page is drawn from it.
import { drawCharts } from "../results/charts.js";
import { drawSlots } from "../results/slots.js";
import { BROWSER_ONLY, currentLanguage, dropAddress, holdAddress, params, setting, writeAddress } from "./address.js";
import { fetchAnswer, forgetAnswers, post } from "./answers.js";
import { showWhere } from "./conditions.js";
import { page } from "./page.js";
import { addressWith, changedQuery } from "./query.js";

// A change to one of these needs other controls, so the page is built again.
const REBUILDS = ["lang", "uploads", "example", "example_list", "area"];
const ONE_GESTURE_MS = 1200;
const SLOW_MS = 400;
const PROGRESS_MS = 600;
const NO_ANSWER_MS = 120000;

let builtFor = null;
let early = null;
let lastChange = { keys: "", at: 0 };
let sent = { number: 0, key: null, pending: false };
let [watchdog, slowing, following] = [null, null, null];

const queryWith = (changes) => changedQuery(params(), changes, page.spec, page.inForce);

/**
 * Writes settings to the URL. With `mayWait`, the address bar follows when the answer has come.
 * @param {Record<string, string>} changes
 */
export function changeSettings(changes, { replace = false, mayWait = false } = {}) {
  const address = addressWith(location.pathname, queryWith(changes));
  if (address === addressWith(location.pathname, params())) return;
  holdAddress(address, replace);
  refresh();
  if (!mayWait || !sent.pending) writeAddress();
}

/** @param {Record<string, string>} changes A drag makes one step of history. */
export function changeByDragging(changes) {
  const keys = Object.keys(changes).join();
  const replace = keys === lastChange.keys && Date.now() - lastChange.at < ONE_GESTURE_MS;
  lastChange = { keys, at: Date.now() };
  changeSettings(changes, { replace, mayWait: true });
}

function arrived() {
  lastChange = { keys: "", at: 0 };
  refresh();
  page.onArrival.forEach((follow) => follow());
}

/** @param {string} address */
export function goTo(address) {
  writeAddress();
  history.pushState(null, "", address);
  arrived();
}

function describeRequest(query = params()) {
  const large = query.has("present");
  BROWSER_ONLY.forEach((key) => query.delete(key));
  const { pathname: path, origin } = location;
  const followsViewport = page.spec?.followsViewport && !page.spec.stale;
  const bounds = followsViewport ? page.mapBounds() : null;
  return { path, origin, query: query.toString(), lang: currentLanguage(), large, bounds };
}

/** New data may bring other models and controls. */
export function rebuild() {
  if (page.spec.stale) return;
  builtFor = null;
  refresh();
}

/** So that a worker with older data catches up before it answers. */
export const withEdition = (address, edition = page.edition) => {
  const url = new URL(address, location.href);
  url.searchParams.set("edition", edition);
  return url.pathname + url.search;
};

export function refresh() {
  const wanted = [location.pathname, ...REBUILDS.map((key) => params().get(key))].join("|");
  if (wanted !== builtFor) {
    builtFor = wanted;
    page.inForce = {};
    page.spec = { ...page.spec, stale: true };
    sent = { number: sent.number + 1, key: null, pending: false };
    setBusy(true);
    const request = describeRequest();
    window.dash_clientside.set_props("route", { data: { ...request, edition: page.edition, number: sent.number } });
    if (page.edition) forgetAnswers();
    if (!setting("view")) fetchAnswer(request).catch(() => {}); // while the page is built
  } else if (!page.spec.stale) {
    page.onAddress.forEach((follow) => follow());
    ask();
  }
}

function setBusy(busy) {
  document.body.classList.toggle("busy", busy);
  [watchdog, slowing].forEach(clearTimeout);
  if (!busy) return document.body.classList.remove("slow");
  // Only a long wait is shown: restyling the page for each step would slow a drag.
  slowing = setTimeout(() => {
    document.body.classList.add("slow");
    writeAddress();
  }, SLOW_MS);
  watchdog = setTimeout(giveUp, NO_ANSWER_MS);
}

/** Old numbers must not stand beside new settings. */
function giveUp() {
  sent = { ...sent, key: null, pending: false };
  setBusy(false);
  writeAddress();
  document.body.classList.add("failed", "offline");
  document.body.dataset.offline = page.spec?.words?.offline ?? "The server does not answer.";
}

/** One request at a time; whatever changes meanwhile goes in the next. */
export function ask({ quietly = false } = {}) {
  if (page.spec.stale) return;
  if (sent.pending) {
    // The request under way may be a quiet one.
    if (!quietly && !document.body.classList.contains("busy")) setBusy(true);
    return;
  }
  const request = describeRequest();
  const key = JSON.stringify(request);
  if (key === sent.key && !quietly) return;
  const number = sent.number + 1;
  sent = { number, key, pending: true };
  if (!quietly) setBusy(true);
  fetchAnswer(request).then(
    (answer) => number === sent.number && answered(answer, number),
    () => number === sent.number && giveUp(),
  );
}

/** Fetches the answer that these changes would give, so that it is at hand if they are made. */
export function askAhead(changes) {
  if (sent.pending || page.spec.stale) return;
  fetchAnswer(describeRequest(queryWith(changes))).catch(() => {});
}

/** While Dash is still starting, the server works out the first page. Resolves to its answer. */
export function askEarly() {
  if (sent.number) return Promise.resolve(null);
  const request = { ...describeRequest(), number: 1 };
  const answer = setting("view") ? Promise.resolve(null) : fetchAnswer(describeRequest()).catch(() => null);
  early = { key: JSON.stringify(request), text: post("page", request) };
  early.text.catch(() => {}); // `buildPage` tells of it
  return answer;
}

/**
 * For Dash, which puts the first into the page and hands the second to `pageBuilt`.
 * @returns {Promise<[unknown, import("./page.js").Spec]>}
 */
export async function buildPage(request) {
  try {
    const own = early?.key === JSON.stringify(request) ? early.text : post("page", request);
    early = null;
    return JSON.parse(await own);
  } catch {
    if (request.number === sent.number) giveUp();
    throw window.dash_clientside.PreventUpdate;
  }
}

/** Resolves once the answer on screen is that of the URL, or the page has given up. */
export async function settled() {
  while (document.body.classList.contains("busy")) await new Promise((resolve) => setTimeout(resolve, 20));
  return !document.body.classList.contains("failed");
}

/** @param {import("./page.js").Spec} spec */
export function pageBuilt(spec) {
  if (spec.built !== sent.number) return;
  // The components are drawn a moment after their data arrive.
  const whenDrawn = () => {
    if (spec.built !== sent.number) return;
    if (!document.querySelector(`main[data-built="${spec.built}"]`)) {
      setTimeout(whenDrawn, 10);
      return;
    }
    page.spec = spec;
    page.edition = spec.edition;
    document.title = spec.title;
    document.documentElement.lang = currentLanguage();
    page.onAddress.forEach((follow) => follow());
    page.onPage.forEach((prepare) => prepare(spec));
    showWhere("main");
    ask();
  };
  whenDrawn();
}

/** The server is still working out a part of the page. The rest stays in use meanwhile. */
function followProgress() {
  clearTimeout(following);
  if (document.querySelector("main [data-pending]")) following = setTimeout(() => ask({ quietly: true }), PROGRESS_MS);
}

async function answered(answer, number) {
  if (answer.edition !== page.edition) {
    page.edition = answer.edition;
    rebuild();
    return;
  }
  if (answer.moved) {
    const address = new URL(answer.moved, location.href);
    BROWSER_ONLY.filter((key) => params().has(key)).forEach((key) => address.searchParams.set(key, params().get(key)));
    holdAddress(addressWith(address.pathname, address.searchParams), true);
    writeAddress();
    sent.pending = false;
    refresh();
    return;
  }
  // Outlines are kept by their address, and ranks must not be painted on another edition's.
  if (answer.map?.blocks) answer.map.blocks.url = withEdition(answer.map.blocks.url);
  page.news = answer.news;
  document.body.classList.toggle("failed", answer.failed);
  document.body.classList.remove("offline");
  showWhere("main");
  try {
    drawSlots(answer);
    const charts = drawCharts(answer);
    for (const draw of page.onAnswer) await draw(answer);
    await charts;
  } finally {
    if (number === sent.number) {
      sent.pending = false;
      ask();
      if (!sent.pending) setBusy(false);
      writeAddress();
      document.body.dataset.answered = number;
      if (!sent.pending) window.hazard.lookAhead();
      followProgress();
    }
  }
}

window.addEventListener("popstate", () => {
  dropAddress();
  arrived();
});

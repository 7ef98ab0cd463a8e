// Shows how a download is going, and builds the page again when the server has new data.
import { askServer, openOffer } from "../controls/official.js";
import { currentLanguage } from "../core/address.js";
import { forgetAnswers } from "../core/answers.js";
import { create } from "../core/dom.js";
import { page } from "../core/page.js";
import { ask, rebuild } from "../core/state.js";
import { stored } from "../core/storage.js";

const BUSY_POLL_MS = 1000;
const IDLE_POLL_MS = 4000;
const NEWS_MS = 10000;
const TOLD = "tokyo-hazard-told";

const [bar, text, meter, close] = [create("div", ""), create("span", ""), create("progress", ""), create("button", "")];
const [cancel, details] = [create("button", ""), create("button", "")];
let timer = null;
let status = {};
let newsUntil = 0;
let closed = null;
let news = "";

const told = stored((storage) => storage.getItem(TOLD));
const topic = () => status.id ?? (status.share === null ? status.message : "download");

function show() {
  const { words } = page.spec;
  const message = closed === topic() || (status.id && status.id === told) ? "" : status.message;
  const whole = [Date.now() < newsUntil && words.newData, message].filter(Boolean).join(" ");
  if (text.textContent !== whole) text.textContent = whole;
  // A screen reader should not recite each megabyte.
  text.setAttribute("aria-live", status.busy ? "off" : "polite");
  meter.hidden = !message || status.share === null;
  meter.value = status.share ?? 0;
  meter.setAttribute("aria-label", words.download);
  close.textContent = words.close;
  Object.assign(cancel, { textContent: words.cancel, hidden: !message || !status.canCancel });
  Object.assign(details, { textContent: words.details, hidden: !message || !status.hasFailures });
  bar.hidden = !whole;
  if (message && status.id) stored((storage) => storage.setItem(TOLD, status.id));
}

/** A telegram changes the answer, but not the page around it. */
function followFeed() {
  if (status.news !== news) forgetAnswers();
  news = status.news;
  if (page.news === undefined || page.news === news) return;
  forgetAnswers();
  ask({ quietly: true });
}

async function poll() {
  try {
    if (document.hidden) return;
    const shown = page.edition;
    const response = await fetch(`${page.spec.prefix}status?lang=${currentLanguage()}`);
    status = await response.json();
    if (status.edition && status.edition !== shown && shown === page.edition) rebuild();
    else followFeed();
    show();
  } catch {
    bar.hidden = true; // the next change of a setting will say that the server is gone
  } finally {
    clearTimeout(timer);
    timer = setTimeout(poll, status.busy ? BUSY_POLL_MS : IDLE_POLL_MS);
  }
}

close.addEventListener("click", () => {
  closed = topic();
  newsUntil = 0;
  show();
});

cancel.addEventListener("click", () => askServer({ cancel: true }));
details.addEventListener("click", () => openOffer());
document.addEventListener("download-changed", () => {
  closed = null;
  poll();
});

let builtWith = null;
page.onPage.push((spec) => {
  if (!spec.followsFolder) return;
  if (builtWith === null) {
    Object.assign(bar, { id: "data-status", hidden: true }).append(text, meter, cancel, details, close);
    document.body.append(bar);
    poll();
  } else if (builtWith !== spec.edition) {
    newsUntil = Date.now() + NEWS_MS;
    show();
  }
  builtWith = spec.edition;
});

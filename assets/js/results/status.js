// Shows how a download is going, and builds the page again when the server has new data.
import { currentLanguage } from "../core/address.js";
import { create } from "../core/dom.js";
import { page } from "../core/page.js";
import { rebuild } from "../core/state.js";

const BUSY_POLL_MS = 1000;
const IDLE_POLL_MS = 4000;
const NEWS_MS = 10000;
const TOLD = "tokyo-hazard-told";

const [bar, text, meter, close] = [create("div", ""), create("span", ""), create("progress", ""), create("button", "")];
let status = {};
let newsUntil = 0;
let closed = null;

// Storage may be barred, and then a message comes again with each load.
function stored(act) {
  try {
    return act(localStorage);
  } catch {
    return null;
  }
}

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
  bar.hidden = !whole;
  if (message && status.id) stored((storage) => storage.setItem(TOLD, status.id));
}

async function poll() {
  try {
    if (document.hidden) return;
    const shown = page.edition;
    const response = await fetch(`${page.spec.prefix}status?lang=${currentLanguage()}`);
    status = await response.json();
    if (status.edition && status.edition !== shown && shown === page.edition) rebuild();
    show();
  } catch {
    bar.hidden = true; // the next change of a setting will say that the server is gone
  } finally {
    setTimeout(poll, status.busy ? BUSY_POLL_MS : IDLE_POLL_MS);
  }
}

close.addEventListener("click", () => {
  closed = topic();
  newsUntil = 0;
  show();
});

let builtWith = null;
page.onPage.push((spec) => {
  if (!spec.followsFolder) return;
  if (builtWith === null) {
    Object.assign(bar, { id: "data-status", hidden: true }).append(text, meter, close);
    document.body.append(bar);
    poll();
  } else if (builtWith !== spec.edition) {
    newsUntil = Date.now() + NEWS_MS;
    show();
  }
  builtWith = spec.edition;
});

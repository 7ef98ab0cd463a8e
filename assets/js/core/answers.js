// Fetches a page's answers, and keeps the last few, so that a step back or ahead needs no request.
import { page } from "./page.js";

const KEPT = 24;
const KEPT_MS = 60000; // an upload may expire, and the default start year moves on
const PATIENCE_MS = 100000;
const UNFINISHED = '"data-pending":';
const kept = new Map();

const PREFIX = new URL("../../..", import.meta.url).pathname; // this is scripts/VERSION/core/answers.js
export const forgetAnswers = () => kept.clear();

/** @type {typeof fetch} While the server's queue is full, it says so and asks again. */
export async function fetchInTurn(address, options) {
  for (const until = Date.now() + PATIENCE_MS; ; ) {
    const response = await fetch(address, options);
    const waitS = response.status === 503 && Number(response.headers.get("Retry-After"));
    if (!waitS || Date.now() > until) {
      delete document.body.dataset.queued;
      return response;
    }
    document.body.dataset.queued = page.spec?.words?.busy ?? (await response.text());
    await new Promise((resolve) => setTimeout(resolve, waitS * 1000 * (0.2 + 0.8 * Math.random())));
  }
}

/** @type {(route: string, body: object) => Promise<string>} Rejects unless the server answers well. */
export async function post(route, body) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetchInTurn(PREFIX + route, { method: "POST", headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(response.statusText);
  return response.text();
}

/** @returns {Promise<import("./page.js").Answer>} Each caller gets its own copy. */
export async function fetchAnswer(request) {
  const key = JSON.stringify(request);
  if (!(Date.now() - kept.get(key)?.at < KEPT_MS)) {
    const text = post("answer", { ...request, edition: page.edition, progress: true });
    text.then((own) => own.includes(UNFINISHED) && kept.delete(key), () => kept.delete(key));
    kept.delete(key);
    kept.set(key, { text, at: Date.now() });
    if (kept.size > KEPT) kept.delete(kept.keys().next().value);
  }
  return JSON.parse(await kept.get(key).text);
}

"""Timing a page in Chromium. It reads only what every release shows, so two can be compared."""

import os
import statistics
import time

from selenium.webdriver import Chrome

from scripts.chromium import open_page

MOVES = 15
_WATCH_FOR_THE_ANSWER = """
new MutationObserver(() => {
  if (document.querySelector(".big-number")) window.answerMs ??= performance.now();
  if (document.body?.dataset.answered) window.wholeMs ??= performance.now();
}).observe(document, { subtree: true, childList: true, attributeFilter: ["data-answered"] });
"""
# From a key press in a control, or a click on the map, until the frame after the last change.
_TIME_ONE_CHANGE = """
const [selector, step, done] = arguments;
const [target, before] = [document.querySelector(selector), document.body.dataset.answered];
const start = performance.now();
let lastChange = start;
const stamp = () => (lastChange = performance.now());
const observer = new MutationObserver(() => {
  stamp();
  requestAnimationFrame(() => setTimeout(stamp));
});
const everything = { subtree: true, childList: true, attributes: true, characterData: true };
observer.observe(document.querySelector("main"), everything);
observer.observe(document.body, { attributes: true });
const press = (key) => target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
if (selector === "#map") {
  const box = target.getBoundingClientRect();
  const at = { clientX: box.x + box.width * (0.5 + step / 45), clientY: box.y + box.height * 0.45 };
  target.dispatchEvent(new MouseEvent("click", { bubbles: true, ...at }));
} else if (selector.endsWith("input")) {
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(target, step + 2);
  target.dispatchEvent(new Event("input", { bubbles: true }));
  setTimeout(() => press("Enter"));
} else {
  press("ArrowRight");
}
const poll = setInterval(() => {
  if (document.body.dataset.answered === before || performance.now() - lastChange < 300) return;
  clearInterval(poll);
  observer.disconnect();
  done(lastChange - start);
}, 50);
"""


def slider(name: str) -> str:
    return f"#control-{name} [role=slider]"


def repaint_ms(browser: Chrome, address: str, selector: str, may_look_ahead: bool = True) -> float:
    """The median. Without looking ahead, each move is as the first of a drag, or a jump."""
    open_page(browser, address)
    if not may_look_ahead:
        browser.execute_script("window.hazard.lookAhead = () => {}")
    time.sleep(3)
    count = MOVES if may_look_ahead else MOVES // 2
    moves = (browser.execute_async_script(_TIME_ONE_CHANGE, selector, n) for n in range(count))
    return float(statistics.median(moves))


def jumps_ms(browser: Chrome, addresses: tuple[str, str], selector: str) -> list[float]:
    """At each address. ROUNDS=3 measures them in turn so often, which evens out a drift."""
    rounds = [
        [repaint_ms(browser, address, selector, False) for address in addresses]
        for _ in range(int(os.environ.get("ROUNDS", 1)))
    ]
    return [statistics.median(each) for each in zip(*rounds, strict=True)]


def first_visit_ms(browser: Chrome, address: str) -> tuple[float, float]:
    """Until the answer shows, and until the curve and map do too, with nothing in the cache."""
    watch = {"source": _WATCH_FOR_THE_ANSWER}
    added = browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", watch)
    times = []
    for _ in range(5):
        browser.get("about:blank")
        browser.execute_cdp_cmd("Network.clearBrowserCache", {})
        open_page(browser, address)
        times.append(browser.execute_script("return [window.answerMs, window.wholeMs]"))
    browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)
    answer_ms, whole_ms = map(statistics.median, zip(*times, strict=True))
    return answer_ms, whole_ms


def sent_mb(browser: Chrome, address: str) -> float:
    """All that a first visit takes, until it is quiet."""
    browser.execute_cdp_cmd("Network.clearBrowserCache", {})
    open_page(browser, address)
    time.sleep(3)
    sizes = "return performance.getEntries().map((each) => each.transferSize ?? 0)"
    return float(sum(browser.execute_script(sizes))) / 1e6

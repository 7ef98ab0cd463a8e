// On the Briefing page, shows the slide that is pointed at, as it will be presented.
import { all } from "../core/dom.js";
import { page } from "../core/page.js";

const PAUSE_MS = 200; // a pointer on its way across the list asks for nothing

page.onPage.push(() => {
  const box = document.getElementById("slide-preview");
  if (!box?.offsetWidth) return;
  const items = all(".slides li");
  const frame = Object.assign(document.createElement("iframe"), { inert: true, tabIndex: -1 });
  let waiting = null;

  function show(item) {
    if (!frame.isConnected || item.matches(".previewed")) return;
    items.forEach((each) => each.classList.toggle("previewed", each === item));
    const link = item.querySelector("a");
    frame.title = link.textContent;
    // Replacing, so that Back leaves this page and does not step through the previews.
    frame.contentWindow.location.replace(`${link.href}&present=briefing&slide=${items.indexOf(item) + 1}`);
  }

  box.replaceChildren(frame);
  new ResizeObserver(() => {
    frame.style.scale = String(Math.min(box.offsetWidth / frame.offsetWidth, box.offsetHeight / frame.offsetHeight));
  }).observe(box);
  for (const item of items) {
    for (const name of ["pointerenter", "focusin"]) {
      item.addEventListener(name, () => {
        clearTimeout(waiting);
        waiting = setTimeout(show, PAUSE_MS, item);
      });
    }
  }
  show(items[0]);
});

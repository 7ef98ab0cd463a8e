// Choosing blocks in their table, and keeping the chosen one in sight.
import { all, within } from "../core/dom.js";
import { page } from "../core/page.js";
import { selectBlock, selectBlocks } from "../map/blocks.js";

let [anchor, scrolledTo, order] = [null, null, null];
const nameOf = (row) => row?.querySelector("[data-block]")?.dataset.block;

document.addEventListener("click", (event) => {
  const name = nameOf(within(event, "#block-table tbody tr"));
  if (!name) return;
  const names = all("#block-table tbody tr").map(nameOf);
  const ends = [anchor, name].map((each) => names.indexOf(each));
  if (event.shiftKey && ends[0] >= 0) return selectBlocks(names.slice(Math.min(...ends), Math.max(...ends) + 1));
  return selectBlock((anchor = name), event.ctrlKey || event.metaKey);
});

page.onAnswer.push(() => {
  const frame = document.getElementById("block-table");
  if (!frame) return;
  const picked = all("tr:has(.picked)", frame).at(-1);
  const shown = all("[aria-sort], .downloads span", frame).map((each) => each.textContent + each.ariaSort).join();
  if (shown !== order) frame.scrollTop = 0;
  if (picked && (nameOf(picked) !== scrolledTo || shown !== order)) {
    const [row, box] = [picked, frame].map((each) => each.getBoundingClientRect());
    if (row.top < box.top + 2 * row.height || row.bottom > box.bottom) frame.scrollTop += row.top - box.top - box.height / 2;
  }
  [scrolledTo, order] = [nameOf(picked), shown];
});

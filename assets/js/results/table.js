// The table of blocks, which shows the same data as the map.
import { currentLanguage, setting } from "../core/address.js";
import { rounded } from "../core/numbers.js";
import { page } from "../core/page.js";
import { blockBasis, blockName, rankChange, selectBlock, selectBlocks, signed } from "../map/blocks.js";
import { fetchOnce } from "../map/current.js";

const KANJI_DIGITS = "一二三四五六七八九";
let grid = null;

/** So that 1丁目, １丁目 and 一丁目 all find the same town. */
const plain = (text) =>
  text.normalize("NFKC").toLowerCase().replace(/[ヶが]/g, "ケ")
    .replace(/[一-龥](?=丁目)/g, (letter) => String(KANJI_DIGITS.indexOf(letter) + 1 || letter));

async function connect() {
  const api = await window.dash_ag_grid.getApiAsync("block-grid");
  let anchor = null;
  const choose = ({ data, event, rowIndex }) => {
    const from = event.shiftKey ? api.getRowNode(anchor)?.rowIndex : undefined;
    if (!Number.isInteger(from)) {
      anchor = data.id;
      return selectBlock(data.name, event.ctrlKey || event.metaKey);
    }
    const steps = Array.from({ length: Math.abs(rowIndex - from) + 1 }, (_, step) => from + step * Math.sign(rowIndex - from));
    return selectBlocks(steps.map((index) => api.getDisplayedRowAtIndex(index).data.name));
  };
  api.addEventListener("rowClicked", choose);
  api.addEventListener("cellKeyDown", (press) => press.event.key === "Enter" && choose(press));
  return { api, words: [], data: null };
}

const same = (a, b) => a.id === b.id && a.picked === b.picked;

function fill() {
  const { api, data, outlines, words } = grid;
  const [rows, inRomaji] = [[], currentLanguage() === "en"];
  if (grid.showsChange !== Boolean(data.changes)) api.setColumnsVisible(["change"], (grid.showsChange = Boolean(data.changes)));
  if (grid.outlines !== grid.ranked) api.setColumnsVisible(["official"], outlines.features.some(({ properties }) => properties.official_rank));
  grid.ranked = outlines;
  const order = setting("rank_layer") === "change" && data.changes ? "change" : "damage";
  const isReordered = order !== (grid.order ?? "damage");
  if (isReordered) api.applyColumnState({ state: [{ colId: order, sort: "desc" }], defaultState: { sort: null } });
  grid.order = order;
  outlines.features.forEach(({ properties }, index) => {
    properties.searchText ??= plain(properties.municipality + properties.town + properties.romaji);
    if (!+data.inView[index] || !words.every((word) => properties.searchText.includes(word))) return;
    const romaji = properties.romaji.split(", ");
    rows.push({
      id: String(index),
      name: blockName(properties),
      municipality: (inRomaji && romaji.slice(1).join(", ")) || properties.municipality,
      town: (inRomaji && romaji[0]) || properties.town,
      damage: data.values[index],
      damageText: () => rounded(data.values[index], data.words.tiny),
      rank: +data.ranks[index] || null,
      change: rankChange(data, index),
      changeText: () => signed(rankChange(data, index)),
      official: properties.official_rank,
      basis: blockBasis(data, index),
      picked: data.selected.includes(index),
    });
  });
  if (rows.length === grid.rows?.length && rows.every((row, at) => same(row, grid.rows[at]))) {
    // Only the values have changed, and sorting again is far quicker than replacing every row.
    rows.forEach((row, at) => Object.assign(grid.rows[at], row));
    api.refreshClientSideRowModel("sort");
    api.refreshCells();
  } else api.setGridOption("rowData", (grid.rows = rows));
  const last = api.getRowNode(String(data.selected.at(-1)));
  if (isReordered && rows.length) api.ensureIndexVisible(0, "top");
  else if (last && last.id !== grid.scrolledTo) api.ensureNodeVisible(last);
  grid.scrolledTo = last?.id;
}

export function searchBlocks(text) {
  if (!grid?.data) return;
  grid.words = plain(text ?? "").split(/\s+/).filter(Boolean);
  fill();
}

page.onPage.push(() => (grid = null));
page.onAnswer.push(async (answer) => {
  const data = answer.map?.blocks;
  if (!data || !document.querySelector(".grid-frame")) return;
  const own = grid && !grid.api.isDestroyed() ? grid : await connect();
  grid = Object.assign(own, { data, outlines: await fetchOnce(data.url) });
  fill();
});

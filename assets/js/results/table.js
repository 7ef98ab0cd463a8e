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
    const from = event.shiftKey ? api.getRowNode(grid.rows.find(({ name }) => name === anchor)?.id)?.rowIndex : undefined;
    if (!Number.isInteger(from)) {
      anchor = data.name;
      return selectBlock(data.name, event.ctrlKey || event.metaKey);
    }
    const steps = Array.from({ length: Math.abs(rowIndex - from) + 1 }, (_, step) => from + step * Math.sign(rowIndex - from));
    return selectBlocks(steps.map((index) => api.getDisplayedRowAtIndex(index).data.name));
  };
  api.addEventListener("rowClicked", choose);
  api.addEventListener("cellKeyDown", (press) => press.event.key === "Enter" && choose(press));
  return { api, words: [], data: null };
}

const names = { en: new WeakMap(), ja: new WeakMap() };

function namesOf(properties, language) {
  if (!names[language].has(properties)) {
    const [town, ...municipality] = language === "en" ? properties.romaji.split(", ") : [];
    names[language].set(properties, {
      name: blockName(properties),
      municipality: municipality.join(", ") || properties.municipality,
      town: town || properties.town,
    });
  }
  return names[language].get(properties);
}

/** @this {{damage: number}} */
function damageText() {
  return rounded(this.damage, grid.data.words.tiny);
}

/** @this {{change: number}} */
function changeText() {
  return signed(this.change);
}

function fill() {
  const { api, data, outlines, words } = grid;
  if (grid.showsChange !== Boolean(data.changes)) api.setColumnsVisible(["change"], (grid.showsChange = Boolean(data.changes)));
  if (grid.outlines !== grid.ranked) api.setColumnsVisible(["official"], outlines.features.some(({ properties }) => properties.official_rank));
  grid.ranked = outlines;
  const order = setting("rank_layer") === "change" && data.changes ? "change" : "damage";
  const isReordered = order !== (grid.order ?? "damage");
  if (isReordered) api.applyColumnState({ state: [{ colId: order, sort: "desc" }], defaultState: { sort: null } });
  grid.order = order;
  const shown = [];
  outlines.features.forEach(({ properties }, index) => {
    properties.searchText ??= plain(properties.municipality + properties.town + properties.romaji);
    if (+data.inView[index] && words.every((word) => properties.searchText.includes(word))) shown.push(index);
  });
  // In the usual order already, so that the grid's own sort, which is slow, has nothing to move.
  shown.sort((one, other) => (data.values[other] ?? -1) - (data.values[one] ?? -1));
  const picked = data.selected.map((index) => shown.indexOf(index));
  // Changing the rows' values is far quicker than replacing them.
  const areKept = shown.length === grid.rows?.length && picked.join() === grid.picked;
  if (!areKept) grid.rows = shown.map((_, place) => ({ id: String(place), picked: picked.includes(place), damageText, changeText }));
  const language = currentLanguage();
  shown.forEach((index, place) => {
    const [row, { properties }] = [grid.rows[place], outlines.features[index]];
    ({ name: row.name, municipality: row.municipality, town: row.town } = namesOf(properties, language));
    row.damage = data.values[index];
    row.rank = +data.ranks[index] || null;
    row.change = rankChange(data, index);
    row.official = properties.official_rank;
    row.basis = blockBasis(data, index);
  });
  if (areKept) {
    const sorting = api.getColumnState().filter(({ sort }) => sort).map(({ colId, sort }) => `${colId} ${sort}`);
    if (sorting.join() !== "damage desc") api.refreshClientSideRowModel("sort");
    api.refreshCells();
  } else api.setGridOption("rowData", grid.rows);
  grid.picked = picked.join();
  const last = api.getRowNode(String(picked.at(-1)));
  if (isReordered && shown.length) api.ensureIndexVisible(0, "top");
  else if (last && last.data.name !== grid.scrolledTo) api.ensureNodeVisible(last);
  grid.scrolledTo = last?.data.name;
}

export function searchBlocks(text) {
  if (!grid?.data) return;
  grid.words = plain(text ?? "").split(/\s+/).filter(Boolean);
  fill();
}

page.onPage.push(() => (grid = null));
page.onAnswer.push(async (answer) => {
  const data = answer.map?.blocks;
  if (!data || data.ofDistricts || !document.querySelector(".grid-frame")) return;
  const own = grid && !grid.api.isDestroyed() ? grid : await connect();
  grid = Object.assign(own, { data, outlines: await fetchOnce(data.url) });
  fill();
});

// The table of blocks, which shows the same data as the map.
(() => {
  const hazard = window.hazard;
  const KANJI_DIGITS = "一二三四五六七八九";
  let grid = null;

  /** So that 1丁目, １丁目 and 一丁目 all find the same town. */
  const plain = (text) =>
    text.normalize("NFKC").toLowerCase().replace(/[ヶが]/g, "ケ")
      .replace(/[一-龥](?=丁目)/g, (letter) => KANJI_DIGITS.indexOf(letter) + 1 || letter);

  async function connect() {
    const api = await window.dash_ag_grid.getApiAsync("block-grid");
    const choose = ({ data, event }) => hazard.selectBlock(data.name, event.ctrlKey || event.metaKey);
    api.addEventListener("rowClicked", choose);
    api.addEventListener("cellKeyDown", (press) => press.event.key === "Enter" && choose(press));
    return { api, words: [], data: null };
  }

  const same = (a, b) => a.id === b.id && a.picked === b.picked;

  function fill() {
    const { api, data, outlines, words } = grid;
    const [rows, inRomaji] = [[], hazard.language() === "en"];
    if (grid.showsChange !== Boolean(data.changes)) api.setColumnsVisible(["change"], (grid.showsChange = Boolean(data.changes)));
    if (grid.outlines !== grid.ranked) api.setColumnsVisible(["official"], outlines.features.some(({ properties }) => properties.official_rank));
    grid.ranked = outlines;
    const order = hazard.value("rank_layer") === "change" && data.changes ? "change" : "damage";
    if (order !== (grid.order ?? "damage")) api.applyColumnState({ state: [{ colId: order, sort: "desc" }], defaultState: { sort: null } });
    grid.order = order;
    outlines.features.forEach(({ properties }, index) => {
      properties.searchText ??= plain(properties.municipality + properties.town + properties.romaji);
      if (!+data.inView[index] || !words.every((word) => properties.searchText.includes(word))) return;
      const romaji = properties.romaji.split(", ");
      rows.push({
        id: String(index),
        name: hazard.blockName(properties),
        municipality: (inRomaji && romaji.slice(1).join(", ")) || properties.municipality,
        town: (inRomaji && romaji[0]) || properties.town,
        damage: data.values[index],
        damageText: () => hazard.rounded(data.values[index], data.words.tiny),
        rank: +data.ranks[index] || null,
        change: hazard.rankChange(data, index),
        changeText: () => hazard.signed(hazard.rankChange(data, index)),
        official: properties.official_rank,
        basis: hazard.blockBasis(data, index),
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
    if (last && last.id !== grid.scrolledTo) api.ensureNodeVisible(last);
    grid.scrolledTo = last?.id;
  }

  hazard.searchBlocks = (text) => {
    if (!grid?.data) return;
    grid.words = plain(text ?? "").split(/\s+/).filter(Boolean);
    fill();
  };

  hazard.onPage.push(() => (grid = null));
  hazard.onAnswer.push(async (answer) => {
    const data = answer.map?.blocks;
    if (!data || !document.querySelector(".grid-frame")) return;
    const own = grid && !grid.api.isDestroyed() ? grid : await connect();
    grid = Object.assign(own, { data, outlines: await hazard.fetchOnce(data.url) });
    fill();
  });
})();

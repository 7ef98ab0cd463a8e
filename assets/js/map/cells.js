// A grid of cells on the map. Each cell is one number, which stands for a colour and a reading.
import { mapView } from "./current.js";
import { latAt, lonAt } from "./geometry.js";
import { pixel, Sheet } from "./sheet.js";

async function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint16Array(await new Response(stream).arrayBuffer());
}

// Both give −1 beyond the grid. Rows run from the south.
const step = (share, count) => (share >= 0 && share < 1 ? Math.floor(share * count) : -1);
const columnAt = ({ box: [west, , east], columns }, lon) => step((lon - west) / (east - west), columns);
const rowAt = ({ box: [, south, , north], rows }, lat) => step((lat - south) / (north - south), rows);

function paint(sheet, grid) {
  const { codes, palette } = grid;
  const worldAt = (start, at) => (start + (at + 0.5) / sheet.density) / sheet.world;
  sheet.setPixels((pixels, width, height) => {
    const columns = Int32Array.from({ length: width }, (_, x) => columnAt(grid, lonAt(worldAt(sheet.left, x))));
    for (let y = 0, before = null; y < height; y++) {
      const row = rowAt(grid, latAt(worldAt(sheet.top, y)));
      const [start, first] = [y * width, row * grid.columns];
      if (row < 0) pixels.fill(0, start, start + width);
      else if (row === before) pixels.copyWithin(start, start - width, start);
      else for (let x = 0; x < width; x++) pixels[start + x] = columns[x] < 0 ? 0 : palette[codes[first + columns[x]]];
      before = row;
    }
  });
}

export function describeCell({ cells }, { lng, lat }) {
  if (!cells) return null;
  const { grid } = cells;
  const [column, row] = [columnAt(grid, lng), rowAt(grid, lat)];
  const reading = column >= 0 && row >= 0 && grid.readings[grid.codes[row * grid.columns + column] - 1];
  return reading ? [reading, grid.cell] : null;
}

export async function drawCells(view, image) {
  view.cellsWanted = image;
  if (!image) {
    view.cells = void view.cells?.sheet.remove();
    return;
  }
  const codes = await inflated(image.codes);
  if (view !== mapView() || view.cellsWanted !== image) return;
  const palette = Uint32Array.of(0, ...image.colours.map((colour) => pixel(colour)));
  view.cells ??= { sheet: new Sheet(view, "image", (sheet) => paint(sheet, view.cells.grid)) };
  view.cells.grid = { ...image, codes, palette };
  paint(view.cells.sheet, view.cells.grid);
}

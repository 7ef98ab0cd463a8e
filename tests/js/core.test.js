import assert from "node:assert/strict";
import { test } from "node:test";
import { isMet } from "../../assets/js/core/conditions.js";
import { rounded } from "../../assets/js/core/numbers.js";
import { fileName } from "../../assets/js/core/saving.js";
import { across, down, holds, latAt, lonAt, path } from "../../assets/js/map/geometry.js";

test("figures are rounded as the server rounds them", () => {
  const shown = [12345, 2.04, 0.01234, 0, 0.0004, null].map((value) => rounded(value, "tiny"));
  assert.deepEqual(shown, ["12,000", "2.0", "0.012", "0", "tiny", "–"]);
});

test("every clause of a condition must hold", () => {
  const valueOf = (key) => ({ show: "level", measure: "jma" })[key] ?? "";
  const met = ["show=level|scenario&measure=jma", "show=level&measure!=jma", "municipality="].map((each) => isMet(each, valueOf));
  assert.deepEqual(met, [true, false, true]);
});

test("a file keeps its Japanese name", () => {
  assert.equal(fileName("attachment; filename*=UTF-8''%E5%A2%A8%E7%94%B0.csv"), "墨田.csv");
  assert.equal(fileName('attachment; filename="map.tif"'), "map.tif");
});

test("Tokyo Station is on the tile where every web map has it", () => {
  const [x, y] = [across(139.767), down(35.681)];
  assert.deepEqual([x, y].map((each) => Math.floor(each * 2 ** 15)), [29105, 12903]);
  assert.ok(Math.hypot(lonAt(x) - 139.767, latAt(y) - 35.681) < 1e-9);
});

test("a ring inside another is a hole", () => {
  const square = (half) => path([[-half, -half], [half, -half], [half, half], [-half, half], [-half, -half]]);
  assert.deepEqual([0, 1.5, 3].map((lon) => holds([square(2), square(1)], across(lon), down(0.1))), [false, true, false]);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { CODECS } from "../../assets/js/controls/codecs.js";

test("a percentage is a fraction in the address", () => {
  assert.equal(CODECS.slider.write(7, { scale: 100 }), "0.07");
  assert.equal(CODECS.slider.read("0.07", { scale: 100 }), 7);
  assert.equal(CODECS.slider.read("", { scale: 1, fallback: 0.24 }), 0.24);
});

test("a box takes numbers as people type them, and leaves other text for the server to refuse", () => {
  const inMillions = { scale: 1e-6 };
  assert.equal(CODECS.entry.write(" 1,000 ", inMillions), "1000000000");
  assert.equal(CODECS.entry.write("２０", inMillions), "20000000");
  assert.equal(CODECS.entry.write("abc", inMillions), "abc");
});

test("one part of a setting changes alone, and goes once it is back at its default", () => {
  const binding = { key: "costs", name: "steel", place: 1, unset: ["1", "2"] };
  assert.equal(CODECS.part.write("5,000", binding, () => "pvc,3,4"), "pvc,3,4;steel,1,5000");
  assert.equal(CODECS.part.write("2", binding, () => "steel,1,5000"), "");
});

test("families are listed by what is switched off", () => {
  const binding = { optionsByModel: { kanto: [{ value: "area" }, { value: "faults" }] } };
  assert.equal(CODECS.allBut.write(["area"], binding, () => "kanto"), "faults");
  assert.deepEqual(CODECS.allBut.read("faults", binding, () => "kanto"), ["area"]);
});

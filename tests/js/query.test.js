import assert from "node:assert/strict";
import { test } from "node:test";
import { addressWith, changedQuery } from "../../assets/js/core/query.js";

const SPEC = { defaults: { years: "30", model: "kanto", measure: "jma", lang: "" }, withoutSources: ["observed"] };
const after = (query, changes, inForce) => addressWith("", changedQuery(new URLSearchParams(query), changes, SPEC, inForce));

test("a default stays out of the address, and a comma stays a comma", () => {
  assert.equal(after("years=50", { years: "30" }), "");
  assert.equal(after("", { off: "area,trend" }), "?off=area,trend");
});

test("a setting takes with it those that mean nothing without it", () => {
  assert.equal(after("measure=pgv&level=60&years=50", { measure: "pga" }), "?measure=pga&years=50");
  assert.equal(after("measure=pgv&level=60&ground=bedrock", { model: "observed" }), "?model=observed");
  assert.equal(after("measure=pgv&level=60", { measure: "pgv" }), "?measure=pgv&level=60");
});

test("a moved earthquake is named, so that every page means the same one", () => {
  assert.equal(after("", { moved_lon: "139.5" }, { scenario: "taisho" }), "?moved_lon=139.5&scenario=taisho");
});

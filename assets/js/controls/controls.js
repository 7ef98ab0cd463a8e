// Keeps the controls and the URL in step. `pages/kit/panel.py` describes each binding.
import { setting } from "../core/address.js";
import { showWhere } from "../core/conditions.js";
import { all } from "../core/dom.js";
import { tidy } from "../core/numbers.js";
import { page } from "../core/page.js";
import { askAhead, changeByDragging, changeSettings } from "../core/state.js";
import { CODECS, items, same } from "./codecs.js";
import { isUnset, showSlider } from "./slider.js";

/** @typedef {import("../core/page.js").Binding} Binding */

/** @type {{binding: Binding, by: number} | null} */
let moving = null;

/** @param {Binding} binding */
function show(binding) {
  const props = {};
  const options = binding.ownOptions ?? binding.optionsByModel?.[setting("model")];
  if (options && (binding.options || binding.ownOptions) && binding.options !== options) props.options = options;
  binding.options = options ?? binding.options;
  const value = CODECS[binding.kind].read(setting(binding.key), binding, setting);
  // A space that has just been typed must stay.
  const isAsTyped = binding.kind === "entry" && value === binding.shown?.trim();
  if (value !== undefined && !same(value, binding.shown) && !isAsTyped) {
    binding.shown = props.value = value;
    if (binding.kind === "dropdown") props.placeholder = value;
  }
  if (binding.kind === "slider") showSlider(binding, (to) => changed(binding, to));
  else if (Object.keys(props).length) window.dash_clientside.set_props(binding.id, props);
}

function showControls() {
  showWhere(".control");
  for (const field of all(".control")) field.toggleAttribute("disabled", Boolean(field.querySelector(".reason:not([hidden])")));
  for (const each of all("[data-count-of]")) {
    const count = items(each.dataset.countOf).filter((key) => setting(key) !== (page.inForce[key] ?? page.spec.defaults[key])).length;
    if (each.textContent !== String(count || "")) each.textContent = String(count || "");
  }
  page.spec.bindings.forEach(show);
}

/** @type {(binding: Binding | undefined, value: any) => void} */
function changed(binding, value) {
  if (!binding || page.spec.stale || (same(value, binding.shown) && !isUnset(binding))) return;
  if (binding.kind === "slider") moving = { binding, by: value - binding.shown };
  binding.shown = value;
  const text = CODECS[binding.kind].write(value, binding, setting);
  if (text !== undefined) (binding.kind === "slider" ? changeByDragging : changeSettings)({ [binding.key]: text });
}

/** For Dash, when any of its controls has changed. */
export function controlsChanged() {
  for (const { prop_id: name, value } of window.dash_clientside.callback_context.triggered) {
    if (name.startsWith("{")) changed(page.spec?.bindings?.[JSON.parse(name.slice(0, name.lastIndexOf("."))).control], value);
  }
}

/** While the server is idle, it works out the moving slider's next step. */
export function lookAhead() {
  if (!moving) return;
  const { binding, by } = moving;
  const next = tidy(binding.shown + by);
  moving = null;
  if (next < binding.span[0] || next > binding.span[1]) return;
  // After the paint, which would otherwise share the cores with it.
  requestAnimationFrame(() => setTimeout(() => askAhead({ [binding.key]: CODECS.slider.write(next, binding) })));
}

page.onAddress.push(showControls);
page.onPage.push(() => (moving = null));

// The order of a dropdown's options may depend on the place.
page.onAnswer.push(({ options, failed }) => {
  for (const binding of failed ? [] : page.spec.bindings.filter(({ kind }) => kind === "dropdown")) {
    if (same(options?.[binding.key], binding.ownOptions)) continue;
    binding.ownOptions = options?.[binding.key];
    // A box for the same key stays empty while the dropdown shows the value.
    const boxes = page.spec.bindings.filter(({ kind, key }) => kind === "entry" && key === binding.key);
    for (const box of binding.ownOptions ? boxes : []) box.hides = binding.ownOptions.map(({ value }) => value);
    boxes.forEach(show);
    show(binding);
  }
});

// An unset control shows the value that the answer used.
page.onAnswer.push((answer) => {
  if (answer.failed) return;
  const inForce = answer["in-force"] ?? {};
  const texts = Object.fromEntries(Object.entries(inForce).filter(([, value]) => typeof value === "string"));
  const sliders = page.spec.bindings.filter(({ kind, key, fallback }) => kind === "slider" && key in inForce && inForce[key] !== fallback && !+setting(key));
  sliders.forEach((binding) => (binding.fallback = inForce[binding.key]));
  if (same(texts, page.inForce) && !sliders.length) return;
  page.inForce = texts;
  showControls();
  showWhere("main");
});

// Dash tells of a typed value a moment after the box is left, which is too late for the click that left it.
document.addEventListener("focusout", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.matches('.entry input[id^="{"]')) return;
  const binding = page.spec?.bindings?.[JSON.parse(target.id).control];
  if (binding && target.value !== binding.shown) window.dash_clientside.set_props(binding.id, { value: target.value });
  changed(binding, target.value);
});

// A slider and its box. They are the browser's own inputs: a move of Dash's costs more than its answer.
import { setting } from "../core/address.js";
import { all, create } from "../core/dom.js";
import { tidy } from "../core/numbers.js";

/** @type {WeakMap<object, {range: HTMLInputElement, box: HTMLInputElement, shown?: number}>} */
const sliders = new WeakMap();
const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

/** @param {import("../core/page.js").Binding} binding */
export const isUnset = ({ kind, key, unset }) => kind === "slider" && Boolean(unset) && ["", "own"].includes(setting(key));

function build(holder, binding, onChange) {
  const ariaLabel = holder.closest(".control")?.querySelector("legend").textContent ?? binding.key;
  const range = Object.assign(create("input", ""), { type: "range", step: binding.step, role: "slider", ariaLabel });
  const box = Object.assign(create("input", ""), { type: "number", step: "any", placeholder: "–", ariaLabel });
  range.addEventListener("input", () => onChange(range.valueAsNumber));
  range.addEventListener("keydown", (event) => {
    if (!STEPS[event.key] || event.altKey) return;
    event.preventDefault();
    const next = tidy(range.valueAsNumber + STEPS[event.key] * binding.step);
    onChange(Math.min(Math.max(next, +range.min), +range.max));
  });
  // What is typed is never rounded or clamped: the server takes it, or says why not.
  box.addEventListener("change", () => (Number.isFinite(box.valueAsNumber) ? onChange(box.valueAsNumber) : (box.value = isUnset(binding) ? "" : binding.shown)));
  holder.replaceChildren(range, box);
  return { range, box };
}

/**
 * @param {import("../core/page.js").Binding} binding
 * @param {(value: number) => void} onChange
 */
export function showSlider(binding, onChange) {
  if (!sliders.has(binding)) {
    const [holder] = all(`[data-slider="${binding.id.control}"]`);
    if (!holder) return;
    sliders.set(binding, build(holder, binding, onChange));
  }
  const slider = sliders.get(binding);
  const { shown, span } = binding;
  const isBlank = isUnset(binding);
  if (slider.shown === shown && slider.range.matches(".unset") === isBlank) return;
  slider.shown = shown;
  slider.box.value = isBlank ? "" : shown;
  slider.range.classList.toggle("unset", isBlank);
  Object.assign(slider.range, { min: span[0], max: span[1], value: shown, ariaValueNow: shown, ariaValueText: isBlank ? binding.unset : null });
}

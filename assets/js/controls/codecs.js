// Each kind of control's value as URL text, and back.
import { tidy } from "../core/numbers.js";

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const items = (text) => text.split(",").filter(Boolean);
const groups = (text) => text.split(";").filter(Boolean).map((group) => group.split(","));
const valuesOf = (binding, valueOf) => (binding.optionsByModel?.[valueOf("model")] ?? []).map((option) => option.value);
const ungrouped = (text) => text.replace(/(?<=[1-9]\d*),(?=\d{3}\b)/g, "");

function scaled(text, factor) {
  const number = +ungrouped(text.normalize("NFKC"));
  return factor !== 1 && text !== "" && Number.isFinite(number) ? String(tidy(number * factor)) : text;
}

/**
 * `valueOf` gives any setting's text. A result of `undefined` means "leave it".
 * @typedef {(value: any, binding: any, valueOf?: (key: string) => string) => any} Conversion
 * @type {Record<string, {write: Conversion, read: Conversion}>}
 */
export const CODECS = {
  slider: {
    write: (value, { scale }) => (Number.isFinite(value) ? String(tidy(value / scale)) : undefined),
    read: (text, { scale, fallback }) => {
      if (text === "" || text === "own") return fallback;
      return Number.isFinite(+text) ? tidy(text * scale) : undefined;
    },
  },
  entry: {
    write: (value, { scale }) => scaled((value ?? "").trim(), 1 / scale),
    read: (text, { scale, hides }) => (hides.includes(text) ? "" : scaled(text, scale)),
  },
  part: {
    write: (value, { key, name, place, unset }, valueOf) => {
      const stated = groups(valueOf(key));
      const own = (stated.find(([first]) => first === name) ?? [name, ...unset]).slice(1);
      own[place] = ungrouped((value ?? "").trim()) || unset[place];
      const others = stated.filter(([first]) => first !== name);
      return (same(own, unset) ? others : [...others, [name, ...own]]).join(";");
    },
    read: (text, { name, place, unset }) => groups(text).find(([first]) => first === name)?.[place + 1] ?? unset[place],
  },
  dropdown: {
    write: (value) => value ?? undefined,
    read: (text, { fallback }) => text || fallback,
  },
  radio: { write: (value) => value, read: (text) => (text === "own" ? "" : text) },
  list: {
    write: (value, { whenEmpty }) => value.join(",") || whenEmpty,
    read: (text, { whenEmpty }) => items(text).filter((item) => item !== whenEmpty),
  },
  switch: {
    write: (value, { on, off }) => (value.length ? on : off),
    read: (text, { on }) => (({ true: "1", own: "" })[text] ?? text) === on ? ["on"] : [],
  },
  allBut: {
    write: (value, binding, valueOf) => valuesOf(binding, valueOf).filter((each) => !value.includes(each)).join(","),
    read: (text, binding, valueOf) => valuesOf(binding, valueOf).filter((each) => !items(text).includes(each)),
  },
};

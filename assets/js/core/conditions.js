// Parts of a page that show only under some settings, such as `show=level|scenario&measure!=jma`.
import { setting } from "./address.js";
import { all } from "./dom.js";

/** @type {(condition: string, valueOf: (key: string) => string) => boolean} */
export const isMet = (condition, valueOf) =>
  condition.split("&").filter(Boolean).every((clause) => {
    const [, key, negated, values] = clause.match(/^(\w+)(!?)=(.*)$/);
    return values.split("|").includes(valueOf(key)) !== Boolean(negated);
  });

/** @param {string} selector */
export function showWhere(selector) {
  for (const each of all(`${selector} [data-when], ${selector}[data-when]`)) {
    const isHidden = !isMet(each.dataset.when, setting);
    if (each.hidden !== isHidden) each.hidden = isHidden;
  }
}

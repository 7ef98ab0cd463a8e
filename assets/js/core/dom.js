// Making and finding elements.

/**
 * The text is only ever a text node, so users' text stays text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} text
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export const create = (tag, text, className = "") => Object.assign(document.createElement(tag), { textContent: text, className });

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
export const all = (selector, within = document) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @type {(event: Event, selector: string) => HTMLElement | null} What the event happened in. */
export const within = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

/** @type {(address: string, name?: string) => void} */
export const download = (address, name = "") => Object.assign(document.createElement("a"), { href: address, download: name }).click();

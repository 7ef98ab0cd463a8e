// What the scripts share about the page on screen, and the hooks by which each part follows it.

/**
 * @typedef {object} Binding How one control stands for a setting; see `pages/kit/panel.py`.
 * @property {{control: number, key: string}} id
 * @property {string} key The setting.
 * @property {string} kind One of `CODECS`.
 * @property {any} shown The control's value now.
 * @property {number} [scale] 100 for a fraction that is shown in percent.
 * @property {number} [step]
 * @property {[number, number]} [span] Of a slider.
 * @property {any} [unset] Of a slider: what stands for its value while it has none.
 * @property {any} [fallback] Shown while the setting is unset.
 * @property {Record<string, {value: string}[]>} [optionsByModel]
 * @property {string[]} [hides] The values for which a box stays empty.
 * @property {{value: string}[]} [options]
 * @property {{value: string}[]} [ownOptions] From the last answer.
 *
 * @typedef {object} Spec What the server says of a page that it has built; see `pages/frame/shell.py`.
 * @property {Binding[]} bindings
 * @property {Record<string, string>} defaults
 * @property {Record<string, string>} words Translated.
 * @property {Record<string, any>} tiles
 * @property {string[]} withoutSources
 * @property {string} prefix
 * @property {string} title
 * @property {string} plotly
 * @property {string | null} railways The address of official ones, if they are loaded.
 * @property {string} edition
 * @property {number} built
 * @property {any[]} briefing
 * @property {boolean} followsViewport
 * @property {boolean} followsFolder
 * @property {boolean} [stale] Another page has been asked for.
 *
 * @typedef {object} Answer A page's results; see `pages/frame/answering.py`.
 * @property {string} edition
 * @property {string} [news] The state of the feed of telegrams, if the page follows it.
 * @property {boolean} failed
 * @property {Record<string, any>} slots
 * @property {Record<string, any>} charts
 * @property {any} map
 * @property {Record<string, {value: string, label: string}[]>} [options] Dropdowns' own, by setting.
 * @property {{tab: string, title: string}[]} [steps] Of the story.
 * @property {string} [moved] The address of a view that was asked for by an old one.
 */

export const page = {
  /** @type {Spec | undefined} */
  spec: undefined,
  /** @type {string | undefined} The state of the server's data that is shown. */
  edition: undefined,
  /** @type {string | undefined} As in the answer on screen. */
  news: undefined,
  /** @type {Record<string, string>} The settings that the last answer chose, where the URL has none. */
  inForce: {},
  /** @type {((spec: Spec) => unknown)[]} Called once a page's components exist. */
  onPage: [],
  /** @type {((answer: Answer) => unknown)[]} Called with its results, and awaited in turn. */
  onAnswer: [],
  /** @type {(() => unknown)[]} Called whenever the URL has changed. */
  onAddress: [],
  /** @type {(() => unknown)[]} Called after a link, Back or Forward has changed it. */
  onArrival: [],
  /** @type {Record<string, (source: HTMLElement) => unknown>} What each `data-action` does. */
  actions: { print: () => window.print() },
  /** @type {() => number[] | null} West, south, east and north of the map in view. */
  mapBounds: () => null,
};

// Dash loads these files in the order of their names, and each adds its part to `hazard`.
window.hazard = {
  /** Functions to call once a page's components exist, and once its results have arrived. */
  onPage: [],
  onAnswer: [],
  /** Functions to call whenever the URL has changed. */
  onAddress: [],
  /** The settings that the last answer chose by itself, where the URL has none. */
  inForce: {},

  element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  },

  // Made once: a table formats many values on each move.
  twoFigures: new Intl.NumberFormat("en", { minimumSignificantDigits: 2, maximumSignificantDigits: 2 }),

  /** Two significant figures, as `hazard_core.wording.rounded` writes them. */
  rounded(value, tiny) {
    if (value === null || Number.isNaN(value)) return "–";
    if (value === 0) return "0";
    if (value < 0.001) return tiny;
    return window.hazard.twoFigures.format(value);
  },
};

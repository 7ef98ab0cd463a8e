// Numbers as a reader should see them.

// Made once: a table formats many values on each move.
const TWO_FIGURES = new Intl.NumberFormat("en", { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });

/**
 * Two significant figures, as `hazard_core.base.wording.rounded` writes them.
 * @param {number | null} value
 * @param {string} tiny The words for less than 0.001.
 */
export function rounded(value, tiny) {
  if (value === null || Number.isNaN(value)) return "–";
  if (value === 0) return "0";
  return value < 0.001 ? tiny : TWO_FIGURES.format(value);
}

/** @param {number} number Without the noise that arithmetic leaves in its last digits. */
export const tidy = (number) => Number(number.toPrecision(10));

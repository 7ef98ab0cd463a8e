/**
 * Storage may be barred, and then nothing is remembered.
 * @template Result
 * @param {(storage: Storage) => Result} act
 */
export function stored(act) {
  try {
    return act(localStorage);
  } catch {
    return null;
  }
}

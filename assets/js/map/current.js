// Everything that belongs to the map now on the page. Each layer keeps its own part on it.
import { fetchInTurn } from "../core/answers.js";

/** @typedef {{map: L.Map, words: Record<string, string>, sheets: Set<any>} & Record<string, any>} MapView */

/** @type {MapView | null} */
let current = null;

export const mapView = () => current;

/** @param {MapView | null} view */
export const setMapView = (view) => (current = view);

const downloads = new Map();

/** @type {(url: string) => Promise<any>} Geometry, which is the same for every answer. */
export function fetchOnce(url) {
  if (!downloads.has(url)) {
    const pending = fetchInTurn(url).then((response) => response.json());
    pending.catch(() => downloads.delete(url));
    downloads.set(url, pending);
  }
  return downloads.get(url);
}

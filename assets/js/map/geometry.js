// Positions on the map, which are Web Mercator: from 0 to 1 across and down the world.

/** @typedef {{xy: Float64Array, left: number, top: number, right: number, bottom: number}} Path */

export const across = (lon) => (lon + 180) / 360;
export const down = (lat) => 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI);
export const lonAt = (x) => x * 360 - 180;
export const latAt = (y) => (Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI;

/** @type {(points: number[][]) => Path} A line or ring of [lon, lat] as x, y, x, y…, with its box. */
export function path(points) {
  const xy = new Float64Array(2 * points.length);
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at++) {
    const x = (xy[2 * at] = across(points[at][0]));
    const y = (xy[2 * at + 1] = down(points[at][1]));
    if (x < left) left = x;
    if (x > right) right = x;
    if (y < top) top = y;
    if (y > bottom) bottom = y;
  }
  return { xy, left, top, right, bottom };
}

/** @type {(rings: Path[], x: number, y: number) => boolean} By the even-odd rule, so that a ring inside another is a hole. */
export function holds(rings, x, y) {
  let inside = false;
  for (const { xy, left, top, right, bottom } of rings) {
    if (x < left || x > right || y < top || y > bottom) continue;
    for (let at = 0, last = xy.length - 2; at < xy.length; last = at, at += 2) {
      if (xy[at + 1] > y === xy[last + 1] > y) continue;
      if (x < xy[at] + ((y - xy[at + 1]) * (xy[last] - xy[at])) / (xy[last + 1] - xy[at + 1])) inside = !inside;
    }
  }
  return inside;
}

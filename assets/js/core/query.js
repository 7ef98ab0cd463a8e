// What a change of settings does to the URL's query.

// What was set for one earthquake, or for a scenario, must not pass for a real one's.
const OF_ONE_EARTHQUAKE = ["time", "season", "wind", "drill", "occurred", "reported"];
// A value of each of these means nothing once its key has changed.
const DEPENDENTS = {
  model: ["off"],
  scenario: ["moved_lon", "moved_lat", "moved_depth", "moved_magnitude"],
  recorded: OF_ONE_EARTHQUAKE,
  occurred: ["time", "season"],
  measure: ["level", "levels"],
  area: ["selected", "municipality", "view"],
  municipality: ["selected", "view", "from_row"],
  example: ["selected", "area", "municipality", "view"],
  uploads: ["ages", "from_row"],
  loss_of: ["loss_size"],
  listed: ["sort", "from_row"],
  search: ["from_row"],
  selected: ["from_row"],
  rank_layer: ["sort", "from_row"],
};
const ALWAYS_STATED = ["lang", "scenario"];
const FIRST_EARTHQUAKE = "south-central";

/**
 * @param {URLSearchParams} before
 * @param {Record<string, string>} changes An empty text unsets its key.
 * @param {{defaults: Record<string, string>, withoutSources: string[]}} spec
 * @param {Record<string, string>} inForce
 */
export function changedQuery(before, changes, { defaults, withoutSources }, inForce = {}) {
  const query = new URLSearchParams(before);
  const now = (key) => before.get(key) || inForce[key] || (defaults[key] ?? "");
  for (const [key, text] of Object.entries(changes)) {
    if (text !== now(key)) DEPENDENTS[key]?.forEach((other) => query.delete(other));
    if (key === "scenario" && (text === "recorded") !== (now(key) === "recorded")) OF_ONE_EARTHQUAKE.forEach((other) => query.delete(other));
    if (key === "model" && withoutSources.includes(text)) {
      if (query.has("measure")) ["measure", ...DEPENDENTS.measure].forEach((other) => query.delete(other));
      query.delete("ground");
    }
    const isUsual = text === defaults[key] && !ALWAYS_STATED.includes(key) && !(key in inForce);
    if (text === "" || isUsual) query.delete(key);
    else query.set(key, text);
    // A size is of the loss on screen, which a link without one does not name.
    if (key === "loss_size" && text && inForce.loss_of && !query.has("loss_of")) query.set("loss_of", inForce.loss_of);
    // Goals differ in the shaking that a link without one means, and the one on screen must stay.
    if (key === "goal" && inForce.shaking && !query.has("shaking")) {
      ["shaking", "scenario"].filter((other) => inForce[other]).forEach((other) => query.set(other, now(other)));
    }
    // Pages differ in the earthquake that a link without one means, so a new link names it.
    const needsEarthquake = text && (key.startsWith("moved_") || text === "scenario");
    if (needsEarthquake && !query.has("scenario")) query.set("scenario", text === "scenario" ? (inForce.scenario ?? FIRST_EARTHQUAKE) : now("scenario"));
  }
  return query;
}

/** @type {(path: string, query: URLSearchParams) => string} */
export function addressWith(path, query) {
  const text = query.toString().replaceAll("%2C", ",");
  return text ? `${path}?${text}` : path;
}

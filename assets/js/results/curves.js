// Draws a hazard curve's figure as SVG, so that the first page need not wait for Plotly's 5 MB.
// It knows only what `pages/kit/figures/hazard.py` asks for: lines, a band, and stated ticks.
import { create } from "../core/dom.js";
import { tipBox } from "../map/tip.js";
import { fill } from "./slots.js";

const DASHES = { dash: "9 6", dot: "3 3", dashdot: "9 3 3 3", longdash: "15 6", longdashdot: "15 6 3 6" };
const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };
const pen = document.createElement("canvas").getContext("2d");

/** Labels come escaped for Plotly. Here they are only ever text nodes. */
const plain = (text) => String(text ?? "").replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity]);
const node = (type, props, ...children) => ({ type, props: { ...props, children } });
const dashes = ({ dash }) => DASHES[dash] ?? null;

function widthOf(text, sizePx, family) {
  pen.font = `${sizePx}px ${family}`;
  return pen.measureText(text).width;
}

/** From an axis's values to pixels. A log axis states its range in powers of ten. */
function scaleOf({ type, range }, values, from, to) {
  const along = type === "log" ? Math.log10 : Number;
  const [low, high] = range ?? [Math.min(...values), Math.max(...values)].map(along);
  const at = (value) => from + ((along(value) - low) / (high - low)) * (to - from);
  return Object.assign(at, { holds: (value) => along(value) > low - 1e-9 && along(value) < high + 1e-9 });
}

const ticksOf = (axis, scale) => axis.tickvals.map((value, at) => ({ value, text: plain(axis.ticktext[at]) })).filter(({ value }) => scale.holds(value));

function pathOf({ x, y }, across, up) {
  const step = (value, at) => (y[at] === null ? "" : `${at && y[at - 1] !== null ? "L" : "M"}${across(value).toFixed(1)},${up(y[at]).toFixed(1)}`);
  return x.map(step).join("");
}

function drawnTrace(trace, d) {
  if (trace.fill) return node("path", { d, fill: trace.fillcolor });
  return node("path", { d, className: "curve", fill: "none", stroke: trace.line.color, "stroke-width": trace.line.width, "stroke-dasharray": dashes(trace.line) });
}

function legendOf({ data, layout }) {
  const key = (trace) => node("svg", { width: 30, height: 10 }, drawnTrace(trace, trace.fill ? "M0,0H30V10H0Z" : "M0,5H30"));
  const items = layout.showlegend ? data.map((trace) => node("li", {}, key(trace), plain(trace.name))) : [];
  return node("ul", { style: { fontSize: `${layout.legend.font.size}px` } }, ...items);
}

/** A class's name goes on two lines where its neighbours would touch it. */
function tickLabel(x, y, text, sizePx, isTight) {
  const lines = isTight ? text.split(/ |(?=[弱強])/) : [text];
  return lines.map((line, at) => node("text", { x, y: y + at * sizePx, "text-anchor": "middle", "font-size": sizePx }, line));
}

function plotOf({ data, layout }, width, height) {
  const { xaxis, yaxis, font } = layout;
  const [tickPx, titlePx] = [xaxis.tickfont?.size ?? font.size, xaxis.title.font.size];
  const left = titlePx + 14 + Math.max(...yaxis.ticktext.map((text) => widthOf(text, font.size, font.family)));
  const across = scaleOf(xaxis, data.flatMap(({ x }) => x), left, width - 14);
  const columns = ticksOf(xaxis, across);
  const isTight = columns.some(({ value, text }, at) => at && widthOf(text, tickPx, font.family) + 2 > across(value) - across(columns[at - 1].value));
  const [top, bottom] = [8, height - titlePx - tickPx * (isTight ? 2 : 1) - 14];
  const up = scaleOf(yaxis, [], bottom, top);
  const rows = ticksOf(yaxis, up);
  const grid = [...columns.map(({ value }) => `M${across(value)},${top}V${bottom}`), ...rows.map(({ value }) => `M${left},${up(value)}H${width - 14}`)];
  const title = (axis, room, place) => {
    const text = plain(axis.title.text);
    return node("text", { ...place, "text-anchor": "middle", "font-size": titlePx * Math.min(1, room / widthOf(text, titlePx, font.family)) }, text);
  };
  const parts = [
    node("path", { d: grid.join(""), stroke: xaxis.gridcolor }),
    columns.map(({ value, text }) => tickLabel(across(value), bottom + tickPx + 3, text, tickPx, isTight)),
    rows.map(({ value, text }) => node("text", { x: left - 4, y: up(value) + font.size / 3, "text-anchor": "end" }, text)),
    title(xaxis, width, { x: (left + width) / 2, y: height - 4 }),
    title(yaxis, height, { transform: `translate(${titlePx},${height / 2}) rotate(-90)` }),
    layout.shapes.map(({ x0, line }) => node("path", { d: `M${across(x0)},${top}V${bottom}`, stroke: line.color, "stroke-dasharray": dashes(line) })),
    // An inner picture cuts off what lies below the axis.
    node("svg", { width, height: bottom }, ...data.map((trace) => drawnTrace(trace, pathOf(trace, across, up)))),
  ];
  return { parts, across, left };
}

function showValues({ offsetX }, tip, { data }, { across, left }) {
  const lines = data.filter(({ text }) => text);
  tip.hidden = offsetX < left || !lines.length;
  if (tip.hidden) return;
  const nearest = ({ x }, px) => x.reduce((best, value, at) => (Math.abs(across(value) - px) < Math.abs(across(x[best]) - px) ? at : best), 0);
  const level = lines[0].x[nearest(lines[0], offsetX)];
  const values = lines.map((line) => `${plain(line.name)}: ${plain(line.text[nearest(line, across(level))])}`);
  tip.replaceChildren(tipBox([String(+level.toPrecision(3)), ...values]));
  tip.style.translate = `${Math.max(0, across(level) > 2 * left + tip.offsetWidth ? across(level) - tip.offsetWidth - 8 : across(level) + 8)}px 8px`;
}

/** @type {(element: HTMLElement, figure: any) => void} */
export function drawCurves(element, figure) {
  if (!element.querySelector(".curves")) {
    const frame = create("div", "", "curves");
    frame.append(create("div", "", "plot"), create("div", "", "keys"), Object.assign(create("div", "", "map-tip"), { hidden: true }));
    element.replaceChildren(frame);
  }
  const [plot, keys, tip] = /** @type {HTMLElement[]} */ ([...element.firstElementChild.children]);
  fill(keys, legendOf(figure));
  const { font, xaxis, yaxis } = figure.layout;
  const [width, height] = [plot.clientWidth, plot.clientHeight];
  const drawn = plotOf(figure, width, height);
  const look = { role: "img", "aria-label": `${plain(yaxis.title.text)}; ${plain(xaxis.title.text)}`, fill: font.color, "font-size": font.size, "font-family": font.family };
  fill(plot, node("svg", { width, height, ...look }, drawn.parts));
  tip.hidden = true;
  plot.onpointermove = (event) => showValues(event, tip, figure, drawn);
  plot.onpointerleave = () => (tip.hidden = true);
}

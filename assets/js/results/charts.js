// Draws an answer's figures. A chart that is out of sight waits until it comes into view.
import { all } from "../core/dom.js";
import { page } from "../core/page.js";
import { drawCurves } from "./curves.js";

const CONFIG = { displayModeBar: false };
const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
const charts = new Map(); // element → { wanted, drawn }
let library = null;

// Plotly is 5 MB, so the answer is shown first and the charts follow.
const plotly = () =>
  (library ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: page.spec.plotly });
    script.onload = () => resolve(window.Plotly);
    script.onerror = (error) => {
      library = null; // the next chart tries again
      reject(error);
    };
    document.head.append(script);
  }));

function isInSight(element) {
  const { top, bottom, width } = element.getBoundingClientRect();
  return width > 0 && ((top < innerHeight && bottom > 0) || Boolean(element.closest(".sheet")));
}

/** All but the points. Where only they differ, and the axes stay, the lines can just be moved. */
const outline = ({ data, layout }) =>
  layout.yaxis?.range && data.every(({ type }) => type === "scatter")
    ? JSON.stringify([layout, data.map(({ x, y, text, error_y, ...rest }) => [rest, layout.xaxis?.range ? x.length : x, Boolean(error_y)])])
    : null;

function draw(element) {
  const chart = charts.get(element);
  const [text, shape] = [JSON.stringify(chart.wanted), outline(chart.wanted)];
  element.classList.remove("waiting");
  if (text === chart.drawn?.text) return null;
  if (chart.wanted.isCurves) {
    if (element.matches(".js-plotly-plot")) window.Plotly.purge(element);
    element.classList.remove("js-plotly-plot");
    chart.drawn = { text };
    return drawCurves(element, chart.wanted);
  }
  element.querySelector(".curves")?.remove();
  const canMove = shape && shape === chart.drawn?.shape;
  const { data, layout } = JSON.parse(text); // Plotly writes into what it is given
  const unmarked = JSON.stringify([data, { ...layout, shapes: layout.shapes?.length }]);
  const onlyMarksMoved = unmarked === chart.drawn?.unmarked;
  chart.drawn = { text, shape, unmarked };
  if (onlyMarksMoved) return window.Plotly.relayout(element, { shapes: layout.shapes });
  return canMove ? window.Plotly.animate(element, { data }, AT_ONCE) : window.Plotly.react(element, data, layout, CONFIG);
}

const needsNoLibrary = (element) => charts.get(element).wanted.isCurves;

async function drawThoseInSight() {
  const due = [...charts.keys()].filter((element) => element.matches(".waiting") && isInSight(element));
  due.filter(needsNoLibrary).forEach(draw);
  if (due.every(needsNoLibrary)) return;
  await plotly();
  await Promise.all(due.filter((element) => charts.has(element)).map(draw));
}

const sights = new IntersectionObserver(drawThoseInSight);
const sizes = new ResizeObserver((entries) => {
  for (const { target, contentRect: box } of entries) {
    if (box.width && target.querySelector(".curves")) drawCurves(/** @type {HTMLElement} */ (target), JSON.parse(charts.get(target).drawn.text));
    const { width, height } = /** @type {any} */ (target)._fullLayout ?? box;
    if (box.width && Math.abs(box.width - width) + Math.abs(box.height - height) > 2) window.Plotly.Plots.resize(target);
  }
});

page.onPage.push(() => {
  [sights, sizes].forEach((each) => each.disconnect());
  for (const element of charts.keys()) window.Plotly?.purge(element);
  charts.clear();
});

export function drawCharts(answer) {
  all("[data-chart]").forEach((element) => {
    const wanted = answer.charts[element.dataset.chart];
    if (!wanted) return;
    if (!charts.has(element)) [sights, sizes].forEach((each) => each.observe(element));
    const chart = { ...charts.get(element), wanted };
    charts.set(element, chart);
    element.classList.toggle("waiting", JSON.stringify(wanted) !== chart.drawn?.text);
  });
  return drawThoseInSight();
}

window.addEventListener("beforeprint", () => [...charts.keys()].filter((element) => window.Plotly || needsNoLibrary(element)).forEach(draw));

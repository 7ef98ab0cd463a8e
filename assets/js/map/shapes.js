// The lines, outlines and marks that a page sends, on one canvas. Styles have Leaflet's names.
import { across, down, holds, path } from "./geometry.js";
import { clearNamesFromMarks, mapFont } from "./names.js";
import { Sheet } from "./sheet.js";

const REACH_PX = 4; // how near the pointer must come to a line or a mark
const STAMPED_FROM = 300; // marks; fewer are drawn exactly in place

function prepared({ kind, points, style, tip, label }) {
  if (kind === "mark") return { style, tip, label, x: across(points[0][0]), y: down(points[0][1]) };
  const isArea = kind === "polygon";
  return { style, tip, isFilled: isArea && style.fill !== false, line: path(isArea ? [...points, points[0]] : points) };
}

function fill(pen, { fillColor, color, fillOpacity }) {
  Object.assign(pen, { fillStyle: fillColor ?? color, globalAlpha: fillOpacity }).fill();
}

function stroke(pen, { color, weight, dashArray, opacity = 1 }) {
  Object.assign(pen, { strokeStyle: color, lineWidth: weight, globalAlpha: opacity });
  pen.setLineDash(dashArray ? dashArray.split(/[ ,]+/).map(Number) : []);
  if (weight) pen.stroke();
}

function circle(pen, x, y, style) {
  pen.beginPath();
  pen.arc(x, y, style.radius, 0, 2 * Math.PI);
  if (style.fill !== false) fill(pen, style);
  stroke(pen, style);
}

/** Copying a picture of a mark is several times quicker than drawing it. */
function stamp(sheet, x, y, style) {
  const { pen, density } = sheet;
  const stamps = (sheet.kept.stamps ??= new Map());
  const key = Object.values(style).join();
  if (!stamps.has(key)) {
    const half = Math.ceil((style.radius + style.weight) * density);
    const canvas = Object.assign(document.createElement("canvas"), { width: 2 * half, height: 2 * half });
    const own = canvas.getContext("2d");
    own.setTransform(density, 0, 0, density, half, half);
    circle(own, 0, 0, style);
    stamps.set(key, canvas);
  }
  const picture = stamps.get(key);
  const [side, snapped] = [picture.width / density, (at) => Math.round(at * density) / density];
  pen.globalAlpha = 1;
  pen.drawImage(picture, snapped(x) - side / 2, snapped(y) - side / 2, side, side);
}

function paint(sheet, shapes) {
  const pen = sheet.clear();
  for (const shape of shapes.list) {
    const { style, line } = shape;
    if (line) {
      if (!sheet.sees(line)) continue;
      if (shape.isFilled && style.fillOpacity) {
        sheet.trace([line]);
        fill(pen, style);
      }
      sheet.traceCut([line]);
      stroke(pen, style);
      continue;
    }
    const [x, y, reach] = [sheet.x(shape.x), sheet.y(shape.y), 2 * style.radius];
    if (x < -reach || y < -reach || x > sheet.width + reach || y > sheet.height + reach) continue;
    if (shapes.list.length < STAMPED_FROM || shape.label) circle(pen, x, y, style);
    else stamp(sheet, x, y, style);
  }
  const font = `700 ${mapFont(sheet, 0.85)}`;
  Object.assign(pen, { font, globalAlpha: 1, fillStyle: "#17212b", strokeStyle: "#fff", lineWidth: 2.5, textAlign: "center", textBaseline: "middle" });
  pen.setLineDash([]);
  for (const shape of shapes.labelled) {
    const [x, y] = [sheet.x(shape.x), sheet.y(shape.y) + 0.5];
    shape.width = Math.max(pen.measureText(shape.label).width, 2 * shape.style.radius);
    pen.strokeText(shape.label, x, y);
    pen.fillText(shape.label, x, y);
  }
}

function isNearLine({ xy }, at, world, reach) {
  const point = (index) => L.point(xy[index] * world, xy[index + 1] * world);
  for (let index = 2; index < xy.length; index += 2) {
    if (L.LineUtil.pointToSegmentDistance(at, point(index - 2), point(index)) <= reach) return true;
  }
  return false;
}

/** The tip of the topmost mark or line there, or with `areas` of the topmost filled outline. */
export function describeShape({ shapes }, { lng, lat }, areas = false) {
  if (!shapes) return null;
  const [x, y, { world }] = [across(lng), down(lat), shapes.sheet];
  const isHit = (shape) => {
    if (areas) return shape.isFilled && holds([shape.line], x, y);
    if (shape.line) return isNearLine(shape.line, L.point(x * world, y * world), world, REACH_PX);
    return Math.hypot(shape.x - x, shape.y - y) * world <= Math.max(shape.style.radius + 1, REACH_PX);
  };
  return shapes.list.findLast((shape) => shape.tip.length && isHit(shape))?.tip;
}

export function drawShapes(view, sent) {
  const list = (sent ?? []).filter((shape) => shape.points.length).map(prepared);
  if (list.length) {
    view.shapes ??= { sheet: new Sheet(view, "shapes", (sheet) => paint(sheet, view.shapes)) };
    Object.assign(view.shapes, { list, labelled: list.filter((shape) => shape.label) });
    view.shapes.sheet.kept = {};
    paint(view.shapes.sheet, view.shapes);
  } else view.shapes = void view.shapes?.sheet.remove();
  clearNamesFromMarks(view);
}

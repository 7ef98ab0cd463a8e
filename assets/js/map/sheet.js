// Canvases that lie on the map. Each is repainted on its own, so that new colours never cost a new
// outline or name.
import { create } from "../core/dom.js";
import { mapView } from "./current.js";

const TILE_PX = 256;
const MARGIN = 0.1; // of the view on each side, so that a short drag shows no edge
const PRINT_DENSITY = 3;
let isPrinting = false;

const packed = new Map();
/** A CSS colour as one pixel of an ImageData. */
export function pixel(colour, opacity = 1) {
  const key = colour + opacity;
  if (!packed.has(key)) {
    const hex = Object.assign(document.createElement("canvas").getContext("2d"), { fillStyle: colour }).fillStyle;
    const parts = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
    packed.set(key, new Uint32Array(Uint8Array.of(...parts, 255 * opacity).buffer)[0]);
  }
  return packed.get(key);
}

/** One canvas over the view. `paint(sheet)` is called whenever the view has changed. */
export class Sheet {
  constructor(view, pane, paint, margin = MARGIN) {
    const canvas = create("canvas", "", "leaflet-zoom-animated");
    this.view = view;
    /** @type {L.Map} */
    this.map = view.map;
    this.paint = paint;
    this.margin = margin;
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    /** @type {Record<string, (event: any) => void>} */
    this.events = { zoomanim: this.stretch, zoom: this.stretch, drag: this.uncover, moveend: this.follow };
    this.map.getPane(pane).append(canvas);
    Object.entries(this.events).forEach(([name, act]) => this.map.on(name, act, this));
    view.sheets.add(this);
    this.place();
  }

  remove() {
    Object.entries(this.events).forEach(([name, act]) => this.map.off(name, act, this));
    this.view.sheets.delete(this);
    this.canvas.remove();
  }

  /** Returns whether the sheet now covers anything else than before. */
  place() {
    const { map, canvas } = this;
    const density = isPrinting ? PRINT_DENSITY : window.devicePixelRatio;
    const edge = map.getSize().multiplyBy(this.margin).round();
    const size = map.getSize().add(edge).add(edge);
    const corner = map.containerPointToLayerPoint(edge.multiplyBy(-1)).round();
    const { x: left, y: top } = corner.add(map.getPixelOrigin());
    const zoom = map.getZoom();
    L.DomUtil.setPosition(canvas, corner);
    const covered = [left, top, size.x, size.y, zoom, density].join();
    if (covered === this.covered) return false;
    this.covered = covered;
    this.left = left;
    this.top = top;
    this.zoom = zoom;
    this.density = density;
    this.width = size.x;
    this.height = size.y;
    this.world = TILE_PX * 2 ** zoom;
    Object.assign(canvas, { width: Math.max(1, Math.round(size.x * density)), height: Math.max(1, Math.round(size.y * density)) });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    /** @type {Record<string, any>} Whatever a painter works out that holds until the view changes. */
    this.kept = {};
    return true;
  }

  follow() {
    if (this.place()) this.paint(this);
  }

  uncover() {
    const { min, max } = this.map.getPixelBounds();
    const isCovered = min.x >= this.left && min.y >= this.top && max.x <= this.left + this.width && max.y <= this.top + this.height;
    if (this.margin && !isCovered) this.follow();
  }

  /** During a zoom the old picture is scaled. */
  stretch({ center = this.map.getCenter(), zoom = this.map.getZoom() }) {
    const { map } = this;
    const scale = 2 ** (zoom - this.zoom);
    const origin = map.project(center, zoom).subtract(map.containerPointToLayerPoint(map.getSize().divideBy(2)));
    L.DomUtil.setTransform(this.canvas, L.point(this.left, this.top).multiplyBy(scale).subtract(origin), scale);
  }

  x(worldX) {
    return worldX * this.world - this.left;
  }

  y(worldY) {
    return worldY * this.world - this.top;
  }

  sees({ left, top, right, bottom }) {
    return this.x(right) >= 0 && this.x(left) <= this.width && this.y(bottom) >= 0 && this.y(top) <= this.height;
  }

  /** The emptied context, in CSS pixels. */
  clear() {
    this.pen.setTransform(this.density, 0, 0, this.density, 0, 0);
    this.pen.clearRect(0, 0, this.width + 1, this.height + 1);
    return Object.assign(this.pen, { lineJoin: "round" });
  }

  /** Without the points that lie within a pixel of the one before. */
  trace(paths) {
    const { pen } = this;
    pen.beginPath();
    for (const each of paths) {
      if (!this.sees(each)) continue;
      const { xy } = each;
      let [lastX, lastY] = [this.x(xy[0]), this.y(xy[1])];
      pen.moveTo(lastX, lastY);
      for (let at = 2; at < xy.length; at += 2) {
        const x = this.x(xy[at]);
        const y = this.y(xy[at + 1]);
        if (at < xy.length - 2 && (Math.abs(x - lastX) + Math.abs(y - lastY)) * this.density < 1) continue;
        pen.lineTo((lastX = x), (lastY = y));
      }
    }
  }

  /** Only the parts in view: dashing a line that runs far off the sheet is slow. */
  traceCut(paths) {
    const { pen } = this;
    const box = L.bounds([-10, -10], [this.width + 10, this.height + 10]);
    pen.beginPath();
    for (const { xy } of paths.filter((each) => this.sees(each))) {
      const point = (at) => L.point(this.x(xy[at]), this.y(xy[at + 1]));
      let end = null;
      for (let at = 2; at < xy.length; at += 2) {
        const part = L.LineUtil.clipSegment(point(at - 2), point(at), box);
        if (!part) continue;
        if (!end?.equals(part[0])) pen.moveTo(part[0].x, part[0].y);
        pen.lineTo((end = part[1]).x, end.y);
      }
    }
  }

  stroke(strokeStyle, lineWidth, dashes = []) {
    Object.assign(this.pen, { strokeStyle, lineWidth }).setLineDash(dashes);
    this.pen.stroke();
  }

  /** `write` sets every one of the canvas's pixels, row by row. */
  setPixels(write) {
    const image = (this.kept.image ??= new ImageData(this.canvas.width, this.canvas.height));
    write(new Uint32Array(image.data.buffer), image.width, image.height);
    this.pen.putImageData(image, 0, 0);
  }
}

const followAll = () => mapView()?.sheets.forEach((sheet) => sheet.follow());
window.addEventListener("resize", followAll); // the screen's density changes with the browser's zoom
for (const name of ["beforeprint", "afterprint"]) {
  window.addEventListener(name, () => {
    isPrinting = name === "beforeprint";
    followAll();
    // As pixels, because a PDF would otherwise hold every stroke, and take minutes to open.
    mapView()?.sheets.forEach(({ pen, canvas }) => pen.putImageData(pen.getImageData(0, 0, canvas.width, canvas.height), 0, 0));
  });
}

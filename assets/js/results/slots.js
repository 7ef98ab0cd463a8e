// Draws an answer's `html` components into the page's slots, and touches only what differs.
import { showWhere } from "../core/conditions.js";
import { all } from "../core/dom.js";

const ATTRIBUTES = { className: "class", htmlFor: "for" };
const drawnFrom = new WeakMap();

const dashed = (name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const listed = (children) => [children].flat(Infinity).filter((each) => each !== null && each !== undefined && each !== "");

function attributesOf({ children, style, ...props }) {
  const found = Object.entries(props).filter(([, value]) => value !== null && value !== false);
  return Object.fromEntries(found.map(([name, value]) => [ATTRIBUTES[name] ?? name.toLowerCase(), value === true ? "" : String(value)]));
}

function update(element, props) {
  const before = drawnFrom.get(element) ?? { attributes: {}, style: {} };
  const now = { attributes: attributesOf(props), style: props.style ?? {} };
  for (const name of Object.keys({ ...before.attributes, ...now.attributes })) {
    if (!(name in now.attributes)) element.removeAttribute(name);
    else if (now.attributes[name] !== before.attributes[name]) element.setAttribute(name, now.attributes[name]);
  }
  for (const name of Object.keys({ ...before.style, ...now.style })) {
    if (now.style[name] !== before.style[name]) element.style.setProperty(dashed(name), now.style[name] ?? "");
  }
  drawnFrom.set(element, now);
  fill(element, props.children);
}

const created = (type, parent) =>
  type === "svg" || parent instanceof SVGElement ? document.createElementNS("http://www.w3.org/2000/svg", type) : document.createElement(type);

/** Strings only ever become text nodes, so users' text stays text. */
export function fill(parent, children) {
  let node = parent.firstChild;
  for (const child of listed(children)) {
    const isText = typeof child !== "object";
    let own = node;
    if (node?.nodeName.toLowerCase() !== (isText ? "#text" : child.type.toLowerCase())) {
      own = isText ? document.createTextNode("") : created(child.type, parent);
      if (node) node.replaceWith(own);
      else parent.append(own);
    }
    if (!isText) update(own, child.props);
    else if (own.data !== String(child)) own.data = child;
    node = own.nextSibling;
  }
  while (node) {
    const next = node.nextSibling;
    node.remove();
    node = next;
  }
}

export function drawSlots({ slots }) {
  all("[data-slot]").forEach((slot) => {
    const content = slots[slot.dataset.slot] ?? null;
    const text = JSON.stringify(content);
    if (drawnFrom.get(slot) === text) return;
    drawnFrom.set(slot, text);
    fill(slot, content);
  });
  showWhere("[data-slot]");
}

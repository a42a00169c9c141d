// Views describe elements, and `patch` changes only what differs, so focus, scroll, typed text and opened
// sections outlive an update. Every string reaches the page as a text node or an attribute, never as markup.

import { visible } from "./format.js";

/** @typedef {{ node: Text | HTMLElement | SVGElement, props: Props }} Mounted */

const SVG = "http://www.w3.org/2000/svg";
const canHover = matchMedia("(hover: hover)");
/** @type {WeakMap<Element, Map<string, Mounted>>} */
const mountedIn = new WeakMap();

/**
 * @param {string} selector a tag and its classes, as in `p.muted.small`
 * @param {Props | null} props
 * @param {Child[]} children
 * @returns {View}
 */
export function h(selector, props = null, ...children) {
  const [tag, ...classes] = selector.split(".");
  return {
    tag,
    props: { ...props, class: [...classes, props?.class].filter(Boolean).join(" ") || null },
    children,
  };
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, children) {
  const before = mountedIn.get(parent) ?? new Map();
  const wanted = new Map(keyed(children, ""));
  // Removing first means that what stays need not move, which would cost it the focus.
  for (const [key, { node }] of before) if (!wanted.has(key)) node.remove();
  const after = new Map();
  let cursor = parent.firstChild;
  for (const [key, child] of wanted) {
    const mounted = before.get(key) ?? { node: create(parent, child), props: {} };
    update(mounted, child);
    if (mounted.node === cursor) cursor = mounted.node.nextSibling;
    else parent.insertBefore(mounted.node, cursor);
    after.set(key, mounted);
  }
  mountedIn.set(parent, after);
}

/**
 * A child with no key is known by its position, which absent siblings do not shift.
 * @param {Child[]} children
 * @param {string} path
 * @returns {Generator<[string, View | string]>}
 */
function* keyed(children, path) {
  for (const [index, child] of children.entries()) {
    if (Array.isArray(child)) yield* keyed(child, `${path}${index}.`);
    else if (typeof child === "string" || typeof child === "number") yield [`${path}${index}`, String(child)];
    else if (child && child !== true && "tag" in child)
      yield [`${path}${child.props.key ?? index}<${child.tag}`, child];
  }
}

/**
 * @param {Element} parent
 * @param {View | string} child
 */
function create(parent, child) {
  if (typeof child === "string") return document.createTextNode("");
  const isSvg = child.tag === "svg" || parent.namespaceURI === SVG;
  return isSvg ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

/**
 * @param {Mounted} mounted
 * @param {View | string} child
 */
function update(mounted, child) {
  const { node, props } = mounted;
  if (node instanceof Text || typeof child === "string") {
    const text = visible(String(child));
    if (node.textContent !== text) node.textContent = text;
    return;
  }
  for (const name of Object.keys({ ...props, ...child.props })) {
    if (props[name] !== child.props[name]) set(node, name, child.props[name]);
  }
  mounted.props = child.props;
  const held = child.props.hold && node.matches(canHover.matches ? ":hover, :focus-within" : ":focus-within");
  if (!held) patch(node, child.children);
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {string} name
 * @param {Props[string]} value
 */
function set(element, name, value) {
  if (name === "key" || name === "hold") return;
  const isAbsent = value === null || value === undefined || value === false;
  if (name.startsWith("on")) Reflect.set(element, name, typeof value === "function" ? value : null);
  else if (name.startsWith("--")) element.style.setProperty(name, isAbsent ? null : String(value));
  else if (isAbsent) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : visible(String(value)));
}

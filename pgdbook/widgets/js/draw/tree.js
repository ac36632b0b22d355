/** Pictures as plain trees, which become markup at build time and DOM nodes in a browser. */

/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes */
/** @typedef {{tag: string, attributes: Record<string, string>, children: (Tree | string)[]}} Tree */
/** @typedef {Tree | string | null | undefined | false} Child */

/**
 * An element. Attributes and children that are null, undefined or false are left out.
 * @param {string} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {Tree}
 */
export function h(tag, attributes = {}, ...children) {
  /** @type {Record<string, string>} */
  const kept = {};
  for (const name in attributes) {
    const value = attributes[name];
    if (value !== null && value !== undefined && value !== false) kept[name] = String(value);
  }
  const present = [];
  for (const group of children) {
    for (const child of Array.isArray(group) ? group : [group]) if (child) present.push(child);
  }
  return { tag, attributes: kept, children: present };
}

/** @param {string} text */
function escaped(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * @param {Tree | string} tree
 * @returns {string}
 */
export function markup(tree) {
  if (typeof tree === "string") return escaped(tree);
  const attributes = Object.entries(tree.attributes).map(([k, v]) => ` ${k}="${escaped(v)}"`);
  return `<${tree.tag}${attributes.join("")}>${tree.children.map(markup).join("")}</${tree.tag}>`;
}

const SVG = "http://www.w3.org/2000/svg";

/**
 * @param {Tree | string} tree
 * @param {boolean} inSvg
 * @returns {Element | Text}
 */
function create(tree, inSvg) {
  if (typeof tree === "string") return document.createTextNode(tree);
  const svg = inSvg || tree.tag === "svg";
  const node = svg ? document.createElementNS(SVG, tree.tag) : document.createElement(tree.tag);
  for (const name in tree.attributes) node.setAttribute(name, tree.attributes[name]);
  for (const child of tree.children) node.append(create(child, svg));
  return node;
}

/** @param {Tree} tree An HTML element. */
export function element(tree) {
  return /** @type {HTMLElement} */ (create(tree, false));
}

/**
 * Turn `parent`'s children from `before` into `after`. Nodes are kept where they can be, so a
 * handle keeps the keyboard's focus and the finger that holds it.
 * @param {Element} parent
 * @param {(Tree | string)[]} before
 * @param {(Tree | string)[]} after
 */
export function patch(parent, before, after) {
  let node = parent.firstChild;
  for (let i = 0; i < after.length; i++) {
    const old = before[i];
    const next = after[i];
    const following = node?.nextSibling ?? null;
    if (!node) parent.append(create(next, parent.namespaceURI === SVG));
    else if (typeof next === "string" && typeof old === "string") {
      if (next !== old) node.nodeValue = next;
    } else if (typeof next === "object" && typeof old === "object" && next.tag === old.tag) {
      if (next !== old) update(/** @type {Element} */ (node), old, next);
    } else node.replaceWith(create(next, parent.namespaceURI === SVG));
    node = following;
  }
  while (node) {
    const spare = node;
    node = node.nextSibling;
    spare.remove();
  }
}

/** @type {(kept: Element, old: Tree, next: Tree) => void} */
function update(kept, old, next) {
  for (const name in old.attributes) if (!(name in next.attributes)) kept.removeAttribute(name);
  for (const name in next.attributes) {
    const value = next.attributes[name];
    if (value !== old.attributes[name]) kept.setAttribute(name, value);
  }
  patch(kept, old.children, next.children);
}

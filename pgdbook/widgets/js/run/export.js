/** A figure's picture, as it stands, in a file of its own. */

const SVG = "http://www.w3.org/2000/svg";
const STYLES = `fill fill-opacity fill-rule stroke stroke-opacity stroke-width stroke-linecap
  stroke-linejoin paint-order font-family font-style font-weight white-space`.split(/\s+/);

/**
 * A colour as plain rgb(), which every drawing program reads. The styles mix theirs.
 * @param {string} value
 */
function plain(value) {
  return value.replace(/color\(srgb ([^)]*)\)/, (_, parts) => {
    const [r, g, b, alpha = 1] = parts.split(/[ /]+/).map(Number);
    return `rgba(${[r, g, b].map((share) => Math.round(255 * share))}, ${alpha})`;
  });
}

/** @type {(tag: string, attributes: Record<string, string | number>) => SVGElement} */
function shape(tag, attributes) {
  const node = /** @type {SVGElement} */ (document.createElementNS(SVG, tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}

/** @param {Element} panel A copy that needs no stylesheet. */
function standAlone(panel) {
  const copy = /** @type {Element} */ (panel.cloneNode(true));
  const copies = [copy, ...copy.querySelectorAll("*")];
  [panel, ...panel.querySelectorAll("*")].forEach((node, i) => {
    const style = getComputedStyle(node);
    for (const { name } of [...node.attributes]) {
      if (/^(class|role|tabindex|aria-|data-)/.test(name)) copies[i].removeAttribute(name);
    }
    for (const name of STYLES) {
      const value = style.getPropertyValue(name).replace(/^currentcolor$/i, style.color);
      copies[i].setAttribute(name, plain(value));
    }
  });
  copy.removeAttribute("style");
  return copy;
}

/**
 * The panels and the words round them, as one SVG document.
 * @param {HTMLElement} root
 */
function drawing(root) {
  const picture = /** @type {HTMLElement} */ (root.querySelector(".pgd-picture"));
  const frame = picture.getBoundingClientRect();
  const zoom = frame.width / picture.offsetWidth; // Slides and the full screen magnify a figure.
  /** @param {DOMRect} box */
  const place = (box) => ({
    x: (box.left - frame.left) / zoom + 8,
    y: (box.top - frame.top) / zoom + 8,
    width: box.width / zoom,
    height: box.height / zoom,
  });
  const [width, height] = [picture.offsetWidth + 16, picture.offsetHeight + 16];
  const svg = shape("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  svg.append(shape("title", {}), shape("rect", { width, height }));
  svg.children[0].append(root.getAttribute("aria-label") ?? "");
  svg.children[1].setAttribute("fill", getComputedStyle(root).backgroundColor);
  for (const panel of picture.querySelectorAll(".pgd-panel")) {
    const copy = svg.appendChild(standAlone(panel));
    for (const [name, value] of Object.entries(place(panel.getBoundingClientRect()))) {
      copy.setAttribute(name, String(value));
    }
  }
  // The readouts and the note are HTML. Each word goes where the browser has set it.
  const [walker, range] = [document.createTreeWalker(picture, NodeFilter.SHOW_TEXT), new Range()];
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (!node.parentElement || node.parentElement.closest("svg")) continue;
    const { color, fontFamily, fontSize, fontStyle } = getComputedStyle(node.parentElement);
    for (const word of (node.nodeValue ?? "").matchAll(/\S+/g)) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const { x, y, height: line } = place(range.getClientRects()[0] ?? frame);
      const font = { "font-family": fontFamily, "font-size": fontSize, "font-style": fontStyle };
      svg
        .appendChild(shape("text", { x, y: y + 0.8 * line, fill: color, ...font }))
        .append(word[0]);
    }
  }
  return { text: new XMLSerializer().serializeToString(svg), width, height };
}

/** @type {(root: HTMLElement, format: "svg" | "png") => Promise<void>} */
export async function save(root, format) {
  const { text, width, height } = drawing(root);
  let href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const size = { width: 3 * width, height: 3 * height };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d")?.drawImage(image, 0, 0, size.width, size.height);
    href = canvas.toDataURL();
  }
  const download = `${root.dataset.figure}.${format}`;
  Object.assign(document.createElement("a"), { href, download }).click();
}

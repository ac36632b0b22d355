/** Reset, copy, save and full screen. */
import { element, h } from "../draw/tree.js";
import { icon } from "./controls.js";
import { save } from "./export.js";

/** On a large screen the figure is laid out at this width and then magnified to fill it. */
const FULL_WIDTH = 1120;

/**
 * @param {HTMLElement} root
 * @param {HTMLElement} body
 * @param {HTMLElement} button
 * @param {AbortSignal} signal
 */
function fullScreen(root, body, button, signal) {
  const isFull = () => root.classList.contains("pgd-full");
  function fit() {
    const large = isFull() && root.clientWidth >= 800;
    root.classList.toggle("pgd-magnified", large);
    body.style.width = large ? `${FULL_WIDTH}px` : "";
    const scale = Math.min(root.clientWidth / FULL_WIDTH, root.clientHeight / body.offsetHeight);
    body.style.scale = large ? String(0.95 * scale) : "";
  }
  const sizes = new ResizeObserver(() => requestAnimationFrame(fit));
  signal.addEventListener("abort", () => sizes.disconnect());

  /** @param {boolean} full */
  function show(full) {
    root.classList.toggle("pgd-full", full);
    document.documentElement.classList.toggle("pgd-has-full", full);
    button.setAttribute("aria-pressed", String(full));
    if (full) [root, body].forEach((node) => sizes.observe(node));
    else sizes.disconnect();
    fit();
  }
  // Where the browser has no full screen or refuses it, the class alone fills the window.
  button.addEventListener("click", () => {
    show(!isFull());
    if (isFull()) root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement === root) document.exitFullscreen();
  });
  root.addEventListener("fullscreenchange", () => show(document.fullscreenElement === root));
  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && isFull()) button.click();
  });
}

/**
 * @param {HTMLElement} root
 * @param {HTMLElement} body
 * @param {{reset: () => void, copied: "link" | "code", text: () => string, embed?: () => string, signal: AbortSignal}} figure
 */
export function toolbar(root, body, { reset, copied, text, embed, signal }) {
  /** @type {(action: "reset" | "copy" | "full", label: string) => HTMLElement} */
  const button = (action, label) =>
    element(h("button", { type: "button", "data-action": action }, icon(action), label));
  const status = element(h("span", { class: "pgd-status", role: "status" }));
  const [again, copy] = [button("reset", "Reset"), button("copy", `Copy ${copied}`)];
  const full = button("full", "Full screen");
  full.setAttribute("aria-pressed", "false");
  again.addEventListener("click", reset);
  /** @param {string} words */
  async function toClipboard(words) {
    try {
      await navigator.clipboard.writeText(words);
      status.textContent = "Copied.";
      setTimeout(() => status.replaceChildren(), 2000);
    } catch {
      // No clipboard here, so the reader copies by hand.
      const field = element(h("input", { readonly: "", value: words, "aria-label": copied }));
      status.replaceChildren(field);
      /** @type {HTMLInputElement} */ (field).select();
      field.addEventListener("blur", () => setTimeout(() => field.remove(), 200));
    }
  }
  copy.addEventListener("click", () => toClipboard(text()));
  /** @type {(action: string, label: string, name: string, act: () => void) => HTMLElement} */
  function short(action, label, name, act) {
    const attributes = { type: "button", "data-action": action, "aria-label": name, title: name };
    const node = element(h("button", attributes, label));
    node.addEventListener("click", act);
    return node;
  }
  const more = [
    short("svg", "SVG", "Save as SVG", () => save(root, "svg")),
    short("png", "PNG", "Save as PNG", () => save(root, "png")),
  ];
  if (embed)
    more.push(short("embed", "Embed", "Embed: copy an iframe", () => toClipboard(embed())));
  fullScreen(root, body, full, signal);
  const node = element(h("div", { class: "pgd-toolbar" }));
  node.append(status, again, copy, ...more, full);
  return node;
}

/** The still that a notebook keeps beside a live figure, for when there is no kernel. */
import { element, h } from "../draw/tree.js";
import { still } from "./picture.js";

// JupyterLab's words for a widget whose kernel has gone, which tell a student nothing.
const LOST = ".jp-OutputArea-child:has(+ * [data-saved] .pgd-figure):not(:has(.pgd-live))";

/**
 * Draw the still once it comes into view, which it never does while the live figure hides it.
 * @param {HTMLElement} root
 * @param {import("../draw/layout.js").View} view
 * @param {Parameters<typeof still>[1]} json
 */
export function drawSaved(root, view, json) {
  function draw() {
    if (root.querySelector(".pgd-figure")) return;
    const figure = element(h("div", { class: "pgd-figure" }));
    figure.innerHTML = still(view, json); // `still` escapes all text.
    const style = element(h("style", {}, `${LOST} { display: block; height: 0; overflow: clip; }`));
    root.prepend(figure, style);
  }
  if (!root.closest(".jp-LabShell, .jp-NotebookPanel, .jp-WindowedPanel")) return draw();
  new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && draw()).observe(
    root,
  );
}

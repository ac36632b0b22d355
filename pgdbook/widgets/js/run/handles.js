/** Moves a picture's handles by mouse, touch and keyboard. */
import { toData } from "../draw/scale.js";
import { nearestIndex, same, snap } from "./spec.js";

/** @typedef {import("./spec.js").State} State */

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Event} event */
function handleOf({ target }) {
  const handle = target instanceof Element && target.closest("[data-handle]");
  return handle instanceof SVGGElement ? handle : null;
}

/**
 * @param {HTMLElement} stage
 * @param {import("./spec.js").Control[]} controls
 * @param {{current: () => State, drawn: () => State, change: (changes: State) => void}} figure
 */
export function watchHandles(stage, controls, { current, drawn, change }) {
  /** @param {SVGGElement} handle */
  function describe(handle) {
    const { handle: name = "", axis, index, at = "" } = handle.dataset;
    const control = controls.find((candidate) => candidate.name === name);
    if (!control) throw new Error(`A handle names "${name}", which is not a control.`);
    const along = axis === "y" ? 1 : 0;
    const entry = index === undefined ? undefined : Number(index);
    return { name, control, along, entry, at: at.split(",").map(Number) };
  }

  /** @type {(grip: ReturnType<typeof describe>, point: number[]) => void} */
  function moveTo({ name, control, along, entry }, point) {
    if (control.kind === "point") change({ [name]: point.map((v, i) => snap(control, v, i)) });
    else if (entry === undefined) change({ [name]: snap(control, point[along]) });
    else {
      const values = [...current()[name]];
      values[entry] = snap(control, point[along], entry);
      change({ [name]: values });
    }
  }

  /** @type {(panel: SVGSVGElement, event: PointerEvent) => DOMPoint} Under any CSS transform. */
  function locate(panel, { clientX, clientY }) {
    const { left, top, width } = panel.getBoundingClientRect();
    const ratio = panel.viewBox.baseVal.width / width;
    return new DOMPoint((clientX - left) * ratio, (clientY - top) * ratio);
  }

  /** @type {((event: PointerEvent) => void) | null} */
  let drag = null;
  stage.addEventListener("pointerdown", (down) => {
    const panel = handleOf(down)?.ownerSVGElement;
    if (!panel || down.button !== 0 || !down.isPrimary) return;
    const from = locate(panel, down);
    // Where handles crowd, the nearest is meant, not the one on top.
    const [{ handle, dx, dy }] = [...panel.querySelectorAll("[data-handle]")]
      .map((node) => {
        const handle = /** @type {SVGGElement} */ (node);
        const { e, f } = handle.transform.baseVal.getItem(0).matrix;
        return { handle, dx: e - from.x, dy: f - from.y };
      })
      .sort((a, b) => Math.hypot(a.dx, a.dy) - Math.hypot(b.dx, b.dy));
    const grip = describe(handle);
    const { x, y } = JSON.parse(panel.dataset.scales ?? "");
    drag = (event) => {
      const to = locate(panel, event);
      moveTo(grip, [toData(x, to.x + dx), toData(y, to.y + dy)]);
    };
    down.preventDefault();
    handle.focus({ preventScroll: true });
    stage.setPointerCapture(down.pointerId);
    stage.classList.add("pgd-dragging");
  });
  stage.addEventListener("pointermove", (event) => event.isPrimary && drag?.(event));
  stage.addEventListener("lostpointercapture", () => {
    drag = null;
    stage.classList.remove("pgd-dragging");
  });
  // A finger on a handle drags it; anywhere else it scrolls the page.
  stage.addEventListener("touchstart", (event) => handleOf(event) && event.preventDefault(), {
    passive: false,
  });

  stage.addEventListener("keydown", (event) => {
    const [handle, arrow] = [handleOf(event), ARROWS[event.key]];
    if (!handle || !arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const grip = describe(handle);
    const { name, control, entry, at } = grip;
    const value = current()[name];
    const count = (control.kind === "slider" ? 1 : 10) * (event.shiftKey ? 5 : 1);
    const stride = count * control.step;
    if (control.kind === "point") {
      // A handle that is drawn away from its value (projected, say) moves on from where it is seen.
      const from = same(at, drawn()[name]) ? value : at;
      moveTo(grip, [from[0] + stride * arrow[0], from[1] + stride * arrow[1]]);
      return;
    }
    const [sign, { values }] = [arrow[0] + arrow[1], control];
    const next = values
      ? (values[nearestIndex(values, value) + sign] ?? value)
      : (entry === undefined ? value : value[entry]) + sign * stride;
    moveTo(grip, [next, next]);
  });
}

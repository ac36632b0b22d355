/** Play, pause, step and scrub. */
import { element, h } from "../draw/tree.js";
import { icon, slider } from "./controls.js";
import { nearestIndex } from "./spec.js";

/**
 * @param {import("./spec.js").Control} control
 * @param {import("./controls.js").Change} change
 * @param {() => void} redraw
 */
export function player(control, change, redraw) {
  const { name, limits, seconds = 1 } = control;
  const [first, final] = limits[0];
  const stops = control.values ?? Array.from({ length: final - first + 1 }, (_, i) => first + i);
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let [at, end, playing, phase, request] = [0, 0, false, 1, 0];

  /** @type {(action: "play" | "back" | "forward", label: string) => HTMLElement} */
  const button = (action, label) => {
    const attributes = { type: "button", "data-action": action, "aria-label": label, title: label };
    return element(h("button", attributes, icon(action), action === "play" && icon("pause")));
  };
  const play = button("play", "Play");
  const [back, forward] = [button("back", "Step back"), button("forward", "Step forward")];
  const scrubber = slider(control, (changes) => {
    stop();
    change(changes);
  });
  const node = element(h("div", { class: "pgd-player" }));
  node.append(play, back, forward, scrubber.node);

  /** @param {boolean} value */
  function setPlaying(value) {
    playing = value;
    play.classList.toggle("pgd-playing", playing);
    play.title = play.ariaLabel = playing ? "Pause" : "Play";
  }

  function stop() {
    cancelAnimationFrame(request);
    setPlaying(false);
    if (phase < 1) redraw();
    phase = 1;
  }

  /** @param {number} index */
  function go(index) {
    at = Math.max(0, Math.min(end, index));
    change({ [name]: stops[at] });
  }

  /** @param {number} count Steps to move on by, with the last of them animated. */
  function advance(count) {
    const began = performance.now();
    const animated = !calm.matches && seconds >= 0.25;
    const tick = () => {
      const elapsed = (performance.now() - began) / (1000 * seconds);
      if (phase < 1) {
        phase = Math.min(1, elapsed / 0.85); // The rest of the time is a pause between steps.
        redraw();
      }
      if (elapsed < 1) request = requestAnimationFrame(tick);
      else if (playing && at < end) advance(seconds < 0.25 ? Math.floor(elapsed) : 1);
      else stop();
    };
    phase = animated ? 0 : 1;
    go(at + count);
    request = requestAnimationFrame(tick);
  }

  play.addEventListener("click", () => {
    const wasPlaying = playing;
    stop();
    if (wasPlaying || end === 0) return;
    setPlaying(true);
    if (at >= end) at = 0;
    advance(1);
  });
  back.addEventListener("click", () => {
    stop();
    go(at - 1);
  });
  forward.addEventListener("click", () => {
    stop();
    if (at < end) advance(1);
  });

  return {
    node,
    stop,
    phase: () => phase,
    /** @type {import("./controls.js").Widget["show"]} */
    show(state, last) {
      at = nearestIndex(stops, state[name]);
      end = nearestIndex(stops, last ?? final);
      scrubber.show(state, last);
    },
  };
}

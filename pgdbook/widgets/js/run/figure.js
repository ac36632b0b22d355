/** Turns a view into an anywidget front end: controls in, pictures out, only while on screen. */
import { element, h, patch } from "../draw/tree.js";
import { presetButtons, WIDGETS } from "./controls.js";
import { watchHandles } from "./handles.js";
import { picture, shownState } from "./picture.js";
import { player } from "./player.js";
import { revive, same } from "./spec.js";
import { toolbar } from "./toolbar.js";

/** @typedef {import("./spec.js").State} State */
/** @typedef {import("./spec.js").Spec} Spec */

/** Keys that work a control, and so must not also turn a slide or a page. */
const OWN_KEYS = /^(Arrow.*|Home|End|Enter| )$/;

/** @type {(spec: Spec, state: State) => string} The call that makes the figure in this state. */
function pythonCall(spec, state) {
  const literal = (/** @type {any} */ value) => {
    if (typeof value === "boolean") return value ? "True" : "False";
    return Array.isArray(value) ? `(${value.join(", ")})` : JSON.stringify(value);
  };
  const keywords = [
    ...Object.entries(spec.arguments).map(([name, source]) => `${name}=${source}`),
    ...Object.entries(state).map(([name, value]) => `${name}=${literal(value)}`),
  ];
  return `widgets.${spec.className}(${keywords.join(", ")})`;
}

/**
 * The figure's elements. On the site `el` is the root already, and holds the still.
 * @param {HTMLElement} el
 * @param {Spec} spec
 */
function skeleton(el, spec) {
  const div = (/** @type {string} */ name) => element(h("div", { class: name }));
  const root = el.matches(".pgd-figure") ? el : el.appendChild(div("pgd-figure"));
  const stage = /** @type {HTMLElement} */ (root.querySelector(".pgd-stage") ?? div("pgd-stage"));
  const [body, panel] = [div("pgd-body"), div("pgd-controls")];
  const error = element(h("p", { class: "pgd-error", role: "alert", hidden: "" }));
  body.append(error, stage, panel);
  root.replaceChildren(body);
  root.classList.add("pgd-live");
  root.dataset.figure = spec.name;
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", spec.title);
  root.setAttribute("data-lm-suppress-shortcuts", "true"); // JupyterLab leaves our keys alone.
  root.setAttribute("data-prevent-swipe", ""); // And reveal.js our drags.
  root.addEventListener("keydown", (event) => OWN_KEYS.test(event.key) && event.stopPropagation());
  return { root, body, stage, panel, error };
}

/** @param {import("../draw/layout.js").View} view */
export function frontEnd(view) {
  /** @param {{model: import("./spec.js").Model, el: HTMLElement}} context */
  function render({ model, el }) {
    // An exported notebook has no kernel to move the figure, so its saved still is shown instead.
    if (document.querySelector('script[type="application/vnd.jupyter.widget-state+json"]')) return;
    /** @type {Spec} */
    const spec = revive(model.get("_spec"));
    const { root, body, stage, panel, error } = skeleton(el, spec);
    if (model.get("_key")) {
      el.append(element(h("style", {}, `[data-saved="${model.get("_key")}"] { display: none; }`)));
    }
    const lettering = root.closest(".reveal") ? 1.5 : 1;
    const lifetime = new AbortController();
    const current = () => Object.fromEntries(spec.controls.map((c) => [c.name, model.get(c.name)]));
    let [visible, stale, request, width] = [false, true, 0, 0];
    /** @type {import("../draw/tree.js").Tree[]} */
    let trees = [];
    /** @type {{sent: unknown, frame: import("./spec.js").Frame, pictured?: string} | undefined} */
    let latest;
    let drawn = current();

    // In Jupyter, ipywidgets keeps one message in flight and merges the changes made meanwhile,
    // so the kernel never works through the stale positions of a drag.
    /** @param {State} changes */
    function change(changes) {
      const fresh = Object.entries(changes).filter(
        ([name, value]) => !same(model.get(name), value),
      );
      for (const [name, value] of fresh) model.set(name, value);
      if (fresh.length) model.save_changes();
      schedule();
    }

    function schedule() {
      stale = true;
      root.dataset.status = "busy";
      if (visible && !request) request = requestAnimationFrame(draw);
    }

    function draw() {
      cancelAnimationFrame(request);
      request = 0;
      stale = false;
      const sent = model.get("_frame");
      if (!latest || latest.sent !== sent) latest = { sent, frame: revive(sent) };
      const { frame } = latest;
      const state = current();
      const phase = clock?.phase() ?? 1;
      // The picture is of the state that the numbers belong to, which a kernel may lag behind.
      drawn = { ...state, ...frame.state };
      const wanted = JSON.stringify([drawn, width, phase]);
      if (frame.data && !frame.error && wanted !== latest.pictured) {
        latest.pictured = wanted; // While a kernel works, only the controls have news.
        spec.scene ??= revive(model.get("_spec").scene); // It is late if it failed at first.
        const next = picture(view, spec, {
          state: drawn,
          data: frame.data,
          width: width || 720,
          phase,
          lettering,
        });
        patch(stage, trees, next);
        trees = next;
      }
      error.hidden = !frame.error;
      if (error.textContent !== (frame.error ?? "")) error.textContent = frame.error;
      stage.classList.toggle("pgd-failed", Boolean(frame.error));
      const shown = shownState(spec, state, frame.data);
      for (const widget of widgets) widget.show(shown, frame.data?.last);
      root.dataset.status = same(drawn, state) && phase === 1 ? "ready" : "busy";
    }

    const timeline = spec.controls.find((control) => control.kind === "player");
    const clock = timeline && player(timeline, change, schedule);
    const widgets = [
      ...(clock ? [clock] : []),
      ...spec.controls.flatMap((c) => (c.kind === "player" ? [] : [WIDGETS[c.kind](c, change)])),
      ...(spec.presets.length ? [presetButtons(spec.presets, change)] : []),
    ];
    for (const widget of widgets) widget.show(drawn);
    const tools = toolbar(root, body, {
      reset() {
        clock?.stop();
        change(spec.defaults);
      },
      copied: model.link ? "link" : "code",
      text: () => model.link?.() ?? pythonCall(spec, current()),
      embed: model.embed,
      signal: lifetime.signal,
    });
    panel.append(...widgets.map((widget) => widget.node), tools);
    watchHandles(stage, spec.controls, { current, drawn: () => drawn, change });

    function measure() {
      const room = stage.clientWidth;
      if (!room || Math.max(room, 280) === width) return;
      width = Math.max(room, 280);
      schedule();
    }
    const sizes = new ResizeObserver(measure);
    const sight = new IntersectionObserver((entries) => {
      visible = entries[entries.length - 1].isIntersecting;
      if (!visible) return clock?.stop();
      measure();
      if (stale) schedule();
    });
    sizes.observe(stage);
    sight.observe(root);
    addEventListener("beforeprint", () => stale && draw(), { signal: lifetime.signal });
    const events = ["_frame", ...Object.keys(drawn)].map((name) => `change:${name}`);
    for (const event of events) model.on(event, schedule);

    return () => {
      visible = false;
      clock?.stop();
      cancelAnimationFrame(request);
      lifetime.abort();
      sizes.disconnect();
      sight.disconnect();
      for (const event of events) model.off(event, schedule);
    };
  }
  return { render };
}

/** Figures with no kernel: a model whose numbers come from a twin or from stored frames. */
import { h, markup } from "../draw/tree.js";
import { frontEnd } from "./figure.js";
import { readLink, writeLink } from "./link.js";
import { revive, same } from "./spec.js";

/** @typedef {import("./spec.js").Spec} Spec */
/** @typedef {import("./spec.js").State} State */
/** @typedef {(state: any, scene: any) => any} Twin */

/** @type {(frames: NonNullable<Spec["frames"]>, state: State) => any} */
function storedFrame({ axes, data }, state) {
  return data[axes.reduce((i, [name, all]) => i * all.length + all.indexOf(state[name]), 0)];
}

/**
 * @param {HTMLElement} root
 * @param {Spec} json
 * @param {Twin | undefined} twin
 * @param {string} key The figure's name in links.
 * @returns {import("./spec.js").Model}
 */
function siteModel(root, { frames, ...json }, twin, key) {
  /** @type {Spec} */
  const spec = { ...revive(json), frames };
  const state = readLink(spec, key);
  /** @type {import("./spec.js").Frame | undefined} */
  let frame;
  let timer = 0;

  function numbers() {
    const inputs = spec.controls.filter((control) => control.computed);
    const asked = Object.fromEntries(inputs.map(({ name }) => [name, state[name]]));
    if (!frame || !same(frame.state, asked)) {
      const data = frames ? storedFrame(frames, asked) : twin?.(asked, spec.scene);
      frame = { state: asked, data, error: null };
    }
    return frame;
  }

  return {
    get: (name) => (name === "_spec" ? json : name === "_frame" ? numbers() : state[name]),
    set: (name, value) => void (state[name] = value),
    save_changes() {
      // Browsers limit how often the address may change, so wait for a pause.
      clearTimeout(timer);
      timer = setTimeout(() => {
        history.replaceState(history.state, "", writeLink(spec, key, state));
      }, 300);
    },
    // Only the view changes this model, so it has nothing to announce.
    on() {},
    off() {},
    link() {
      const url = writeLink(spec, key, state);
      const anchor = root.closest(".reveal") ? null : root.closest("figure[id], section[id]");
      if (anchor) url.hash = anchor.id;
      return url.href;
    },
    embed() {
      const url = writeLink(
        spec,
        spec.name,
        state,
        new URL(`../figures/${spec.name}.html`, location.href),
      );
      const height = String(root.offsetHeight + 80);
      const style = "width: 100%; border: 0";
      return markup(
        h("iframe", { src: url.href, title: spec.title, height, style, allow: "fullscreen" }),
      );
    },
  };
}

/**
 * Bring every figure on the page to life.
 * @param {Record<string, {view: import("../draw/layout.js").View, compute?: Twin}>} figures
 */
export function mountAll(figures) {
  if (document.readyState === "loading") {
    document.addEventListener("DOMContentLoaded", () => mountAll(figures));
    return;
  }
  // For figures that Python in the page makes.
  Reflect.set(window, "pgdFigures", {
    /** @type {(el: HTMLElement, model: import("./spec.js").Model) => void} */
    mount: (el, model) =>
      void frontEnd(figures[model.get("_spec").name].view).render({ model, el }),
  });
  /** @type {Map<string, number>} */
  const copies = new Map();
  for (const script of document.querySelectorAll(".pgd-figure > script[type='application/json']")) {
    const el = /** @type {HTMLElement} */ (script.parentElement);
    try {
      /** @type {Spec} */
      const spec = JSON.parse(script.textContent ?? "");
      const copy = (copies.get(spec.name) ?? 0) + 1;
      copies.set(spec.name, copy);
      const { view, compute } = figures[spec.name];
      const model = siteModel(el, spec, compute, copy > 1 ? `${spec.name}-${copy}` : spec.name);
      frontEnd(view).render({ model, el });
    } catch (error) {
      reportError(error); // One broken figure keeps its still, and spares the others.
    }
  }
}

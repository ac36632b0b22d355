/** A figure's state in the address, as in ?running-example.step=0.3&running-example.start=-1,1 */
import { readValue, same } from "./spec.js";

/** @typedef {import("./spec.js").Spec} Spec */
/** @typedef {import("./spec.js").State} State */

/**
 * The state that the page's address asks for. What is missing or damaged keeps its default.
 * @param {Spec} spec
 * @param {string} key
 */
export function readLink(spec, key) {
  const query = new URLSearchParams(location.search);
  const state = { ...spec.defaults };
  for (const control of spec.controls) {
    const value = readValue(spec, control, query.get(`${key}.${control.name}`) ?? "");
    if (value !== undefined) state[control.name] = value;
  }
  return state;
}

/**
 * The page's address with this figure's state in it, and all else as it was.
 * @param {Spec} spec
 * @param {string} key
 * @param {State} state
 * @param {URL} [url] Another page to link to, which gets the whole state: its defaults may differ.
 */
export function writeLink(spec, key, state, url) {
  const isWhole = Boolean(url);
  url ??= new URL(location.href);
  for (const { name } of spec.controls) {
    if (!isWhole && same(state[name], spec.defaults[name]))
      url.searchParams.delete(`${key}.${name}`);
    else url.searchParams.set(`${key}.${name}`, String(state[name]));
  }
  url.search = url.search.replaceAll("%2C", ",");
  return url;
}

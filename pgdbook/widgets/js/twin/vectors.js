/** Arithmetic on vectors held as arrays. */

/** @type {(a: number[], b: number[]) => number[]} */
export const add = (a, b) => a.map((value, i) => value + b[i]);

/** @type {(a: number[], b: number[]) => number[]} */
export const subtract = (a, b) => a.map((value, i) => value - b[i]);

/** @type {(a: number[], factor: number) => number[]} */
export const times = (a, factor) => a.map((value) => value * factor);

/** @type {(a: number[], b: number[]) => number} */
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** @type {(a: number[]) => number} */
export const norm = (a) => Math.hypot(...a);

/** @type {(a: number[], b: number[]) => number} */
export const distance = (a, b) => norm(subtract(a, b));

/** @type {(a: number[], b: number[], share: number) => number[]} From a towards b. */
export const between = (a, b, share) => a.map((value, i) => value + share * (b[i] - value));

// Turns values into pixels.

/** @import { Given, Painted, Plane } from './types.js' */

import { clamp } from './dom.js';

/** @typedef {{ channel: number, colour: string, window: number[] }} Look How a channel goes into a composite. */

// The ends and the middle of the scale for what was removed. view.css has the same in its legend.
const LOWEST = [33, 102, 172], ZERO = [247, 247, 247], HIGHEST = [178, 24, 43];
const TINT = [40, 110, 255];

/** @param {Plane} plane @param {(pixels: Uint8ClampedArray) => void} fill @returns {Painted} */
function paint({ left, top, width, height, step, columns, rows }, fill) {
  const picture = new ImageData(columns, rows), canvas = new OffscreenCanvas(columns, rows);
  fill(picture.data);
  canvas.getContext('2d')?.putImageData(picture, 0, 0);
  return { left, top, width, height, step, canvas };
}

/**
 * Adds the channels up, each in its colour and through its window. Pixels that are no numbers stay clear.
 * @param {Plane} plane @param {Look[]} looks
 * @param {Float32Array | null} data Where this is 0, the pixel is tinted.
 */
export const paintImage = (plane, looks, data = null) => paint(plane, pixels => {
  const { values, samples } = plane;
  for (let from = 0, to = 3; to < pixels.length; from += samples, to += 4) pixels[to] = Number.isFinite(values[from]) ? 255 : 0;
  for (const { channel, colour, window: [low, high] } of looks) {
    const [red, green, blue] = [1, 3, 5].map(at => Number.parseInt(colour.slice(at, at + 2), 16));
    for (let from = plane.channels.indexOf(channel), to = 0; from >= 0 && to < pixels.length; from += samples, to += 4) {
      const share = clamp((values[from] - low) / (high - low), 0, 1) || 0;
      pixels[to] += share * red;
      pixels[to + 1] += share * green;
      pixels[to + 2] += share * blue;
    }
  }
  data?.forEach((hasData, pixel) => {
    for (let k = 0; k < 3 && !hasData; k++) pixels[4 * pixel + k] += 0.3 * (TINT[k] - pixels[4 * pixel + k]);
  });
});

/** Paints one sample as grey, or three as red, green and blue. @param {Plane} plane @param {number} low @param {number} high */
export const paintMap = (plane, low, high) => paint(plane, pixels => {
  const { values, samples } = plane, gain = 255 / (high - low), next = samples === 3 ? 1 : 0;
  for (let from = 0, to = 0; to < pixels.length; from += samples, to += 4) {
    for (let k = 0; k < 3; k++) pixels[to + k] = (values[from + k * next] - low) * gain;
    pixels[to + 3] = Number.isFinite(values[from]) ? 255 : 0;
  }
});

/** Paints one sample from blue at −most through white to red at +most. @param {Plane} plane @param {number} most */
export const paintSigned = (plane, most) => paint(plane, pixels => {
  plane.values.forEach((value, pixel) => {
    const share = Math.min(1, Math.abs(value) / most), end = value < 0 ? LOWEST : HIGHEST;
    for (let k = 0; k < 3; k++) pixels[4 * pixel + k] = ZERO[k] + share * (end[k] - ZERO[k]);
    pixels[4 * pixel + 3] = Number.isFinite(value) ? 255 : 0;
  });
});

/** The values of a plane at a pixel of the slice, or null outside it. @param {Plane} plane @param {number[]} pixel */
export function valuesAt(plane, [u, v]) {
  const column = Math.floor((u - plane.left) / plane.step), row = Math.floor((v - plane.top) / plane.step);
  if (column < 0 || row < 0 || column >= plane.columns || row >= plane.rows) return null;
  const start = (row * plane.columns + column) * plane.samples;
  return [...plane.values.subarray(start, start + plane.samples)];
}

/** An even sample of some channels' values where there is data, in ascending order. @param {Given} plane @param {number[]} channels */
export function sortValues(plane, channels) {
  // An odd stride does not fall into step with the rows of most images.
  const pixels = plane.columns * plane.rows, stride = Math.floor(pixels * channels.length / 60_000) | 1, found = [];
  for (const at of channels.map(channel => plane.channels.indexOf(channel)).filter(index => index >= 0)) {
    for (let pixel = 0; pixel < pixels; pixel += stride) {
      const value = plane.values[pixel * plane.samples + at];
      if (Number.isFinite(value) && plane.data?.[pixel] !== 0) found.push(value);
    }
  }
  return new Float32Array(found).sort();
}

/**
 * All but the extreme values, which may be hot pixels.
 * @param {Float32Array} sorted @param {number} tail The share left out at each end.
 */
export function findRange(sorted, tail) {
  /** @param {number} share */
  const at = share => sorted[Math.round(share * (sorted.length - 1))] ?? 0;
  return [[at(tail), at(1 - tail)], [at(0), at(1)], [at(0), at(0) + 1]].find(([low, high]) => high > low) ?? [0, 1];
}

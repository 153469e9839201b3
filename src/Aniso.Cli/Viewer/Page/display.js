// Turns values into a picture: the layers, window and level, and the values under the pointer.

import { brief, element } from './api.js?token=TOKEN';

export class Display {
  #image;
  #stage;
  #shown = null;
  #range = null;
  #paintedBefore = null;

  constructor(image, stage) {
    this.#image = image;
    this.#stage = stage;
    element('window').oninput = element('level').oninput = () => this.#draw();
  }

  /** Shows a layer, from the plane as it is and the one that the server computed. */
  show(layer, before, after) {
    if (this.#range?.channel !== before.channel) this.#range = { channel: before.channel, ends: findRange(this.#image, before.values) };
    if (layer === 'residual') after = { ...after, values: before.values.map((value, index) => value - after.values[index]) };
    this.#shown = { layer, before, after };
    this.#draw();
  }

  clear() {
    this.#shown = null;
    this.#stage.show([], ['']);
  }

  /** Paints a plane of the image's own values through the window. */
  paint(plane) {
    const { width, level } = this.#window;
    return { ...paint(plane, level - width / 2, level + width / 2), window: [width, level].join() };
  }

  /** The values at a pixel of the slice in words, or null outside what is shown. */
  describe(u, v) {
    const before = this.#shown && valuesAt(this.#shown.before, u, v);
    if (!before) return null;
    const name = { split: 'after', residual: 'removed', coherence: 'coherence', orientation: 'colour' }[this.#shown.layer];
    const list = values => values.map(value => brief(value)).join(' ');
    return `before ${list(before)}, ${name} ${list(valuesAt(this.#shown.after, u, v))}`;
  }

  get #window() {
    const [low, high] = this.#range.ends, extent = high - low;
    return { width: extent * 2 ** element('window').valueAsNumber, level: low + extent * element('level').valueAsNumber };
  }

  #draw() {
    if (!this.#shown) return;
    const { layer, before, after } = this.#shown, { width, level } = this.#window;
    element('window').nextElementSibling.value = element('window').ariaValueText = brief(width, 3);
    element('level').nextElementSibling.value = element('level').ariaValueText = brief(level, 3);
    if (layer === 'split') {
      // A parameter's slider changes only the right side.
      const kept = this.#paintedBefore;
      if (kept?.values !== before.values || kept.window !== [width, level].join()) this.#paintedBefore = this.paint(before);
      this.#stage.show([this.#paintedBefore, this.paint(after)], ['Before', 'After']);
    } else if (layer === 'residual') {
      const most = width / 6;
      this.#stage.show([paint(after, -most, most)], [`Removed: black −${brief(most, 2)}, white +${brief(most, 2)}`]);
    } else if (layer === 'coherence') {
      this.#stage.show([paint(after, 0, 1)], ['Coherence: black 0, white 1']);
    } else {
      const key = this.#image.size[2] > 1 ? 'x red, y green, z blue' : 'horizontal red, vertical cyan';
      this.#stage.show([paint(after, 0, 255)], [`Orientation: ${key}`]);
    }
  }
}

/** What is black and what is white at first: all but the extreme values, which may be hot pixels. */
function findRange(image, values) {
  if (image.colour && image.type === 'uint8') return [0, 255];
  const sorted = values.filter(Number.isFinite).sort(), at = share => sorted[Math.floor(share * (sorted.length - 1))] ?? 0;
  return [[at(0.002), at(0.998)], [at(0), at(1)], [at(0), at(0) + 1]].find(([low, high]) => high > low) ?? [0, 1];
}

/** Paints a plane's values, from black at low to white at high. Pixels without data stay clear. */
function paint(plane, low, high) {
  const { values, columns, rows, channels } = plane;
  const picture = new ImageData(columns, rows), data = picture.data, gain = 255 / (high - low), next = channels === 3 ? 1 : 0;
  for (let from = 0, to = 0; to < data.length; from += channels, to += 4) {
    data[to] = (values[from] - low) * gain;
    data[to + 1] = (values[from + next] - low) * gain;
    data[to + 2] = (values[from + 2 * next] - low) * gain;
    data[to + 3] = Number.isFinite(values[from]) ? 255 : 0;
  }
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext('2d').putImageData(picture, 0, 0);
  return { ...plane, canvas };
}

/** The values of a plane at a pixel of the slice, or null outside it. */
function valuesAt(plane, u, v) {
  const column = Math.floor((u - plane.left) / plane.step), row = Math.floor((v - plane.top) / plane.step);
  if (column < 0 || row < 0 || column >= plane.columns || row >= plane.rows) return null;
  const start = (row * plane.columns + column) * plane.channels;
  return [...plane.values.subarray(start, start + plane.channels)];
}

// The histogram of what is in view, with the window drawn over it. Its ends can be dragged, and so can the whole.

import { drag, element, prepare } from './dom.js';
import { findRange } from './paint.js';

const MOST_BINS = 110;

// How near to an end, on the screen, the pointer takes hold of that end.
const GRIP = 9;

export class Histogram {
  #canvas = /** @type {HTMLCanvasElement} */ (element('histogram'));

  /** @type {Float32Array} */
  #values = new Float32Array();
  #window = [0, 1];
  #range = [0, 1];
  #colour = '';

  /**
   * While the pointer is down: the ends that follow it, and where it and they began.
   * @type {{ ends: number[], x: number, window: number[] } | null}
   */
  #held = null;

  /** @param {(window: number[]) => void} onDrag */
  constructor(onDrag) {
    const canvas = this.#canvas;
    canvas.onpointerdown = ({ offsetX }) => {
      this.#held = { ends: this.#findEnds(offsetX), x: offsetX, window: this.#window };
    };
    canvas.onlostpointercapture = () => {
      this.#held = null;
      this.#draw();
    };
    canvas.onpointermove = ({ offsetX }) => {
      if (!this.#held) canvas.style.cursor = this.#findEnds(offsetX).length === 1 ? 'ew-resize' : 'grab';
    };
    drag(canvas, ({ offsetX }) => {
      if (!this.#held) return;
      const { ends, x, window } = this.#held, shift = (offsetX - x) / canvas.clientWidth * (this.#range[1] - this.#range[0]);
      onDrag(window.map((value, end) => value + (ends.includes(end) ? shift : 0)));
    });
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  /** @param {Float32Array} values In ascending order. @param {number[]} window @param {string} colour Empty for that of text. */
  show(values, window, colour) {
    [this.#values, this.#window, this.#colour] = [values, window, colour];
    this.#draw();
  }

  /** @param {number} value */
  #toX(value) {
    return (value - this.#range[0]) / (this.#range[1] - this.#range[0]) * this.#canvas.clientWidth;
  }

  /** @param {number} x */
  #findEnds(x) {
    const [toLow, toHigh] = this.#window.map(value => Math.abs(this.#toX(value) - x));
    return Math.min(toLow, toHigh) > GRIP ? [0, 1] : [toLow < toHigh ? 0 : 1];
  }

  /** The counts, and each bin's lower end. A bin is a whole number wide where the values are whole, or it would look like a comb. */
  #count() {
    const values = this.#values, [low, high] = this.#range, isWhole = values.every(Number.isInteger), even = (high - low) / MOST_BINS;
    const width = isWhole ? Math.ceil(even) : even, start = isWhole ? Math.floor(low) - 0.5 : low;
    const counts = new Uint32Array(MOST_BINS + 2);
    for (const value of values) counts[Math.floor((value - start) / width)]++;
    return { counts, start, width };
  }

  #draw() {
    // The axis holds still under a drag.
    if (!this.#held) {
      const ends = [...findRange(this.#values, 0.0002), ...this.#window], low = Math.min(...ends), high = Math.max(...ends);
      this.#range = [low - 0.04 * (high - low), high + 0.04 * (high - low)];
    }
    const canvas = this.#canvas, context = prepare(canvas), height = canvas.clientHeight, style = getComputedStyle(canvas);
    context.scale(devicePixelRatio, devicePixelRatio);
    const { counts, start, width } = this.#count(), top = Math.log1p(Math.max(1, ...counts));
    counts.forEach((count, bin) => {
      const x = this.#toX(start + bin * width);
      context.rect(x, height, this.#toX(start + (bin + 1) * width) - x, -(height - 6) * Math.log1p(count) / top);
    });
    context.fillStyle = this.#colour || style.color;
    context.globalAlpha = 0.6;
    context.fill();

    const [from, to] = this.#window.map(value => this.#toX(value));
    context.fillStyle = context.strokeStyle = style.caretColor;
    context.globalAlpha = 0.15;
    context.fillRect(from, 0, to - from, height);
    context.globalAlpha = 1;
    context.beginPath();
    context.moveTo(from, height);
    context.lineTo(to, 0);
    context.stroke();
    for (const x of [from, to]) {
      context.fillRect(x - 1, 0, 2, height);
      context.fillRect(x - 4, height / 2 - 9, 8, 18);
    }
  }
}

// The two other cuts of a volume, small, with a line where the slice is. A click or a drag in one moves there.

/** @import { Channels } from './channels.js' */
/** @import { Position } from './position.js' */
/** @import { Description, Plane } from './types.js' */

import { getPlane } from './api.js';
import { drag, element, prepare } from './dom.js';
import { paintImage } from './paint.js';
import { Projection } from './projection.js';

// About the pixels across such a picture.
const SIDE = 200;

class Locator {
  #canvas;
  #index;
  #position;
  #channels;
  #key = '';
  #abort = new AbortController();

  /** @type {Plane | null} */
  #plane = null;

  /** @param {number} index @param {Position} position @param {Channels} channels */
  constructor(index, position, channels) {
    const canvas = /** @type {HTMLCanvasElement} */ (element('locators').children[index]);
    this.#canvas = canvas;
    this.#index = index;
    this.#position = position;
    this.#channels = channels;
    /** @param {PointerEvent} event */
    const move = event =>
      position.moveTo(position.toImage(this.#projection.toSlice([event.offsetX, event.offsetY]).map(Math.floor), this.#axis));
    canvas.onpointerdown = move;
    drag(canvas, move);
  }

  get #axis() {
    return [2, 1, 0].filter(axis => axis !== this.#position.axis)[this.#index];
  }

  get #projection() {
    return Projection.fit(this.#position.getFrame(this.#axis), [this.#canvas.clientWidth, this.#canvas.clientHeight]);
  }

  update() {
    const axis = this.#axis, { slices, timePoint } = this.#position, [width, height] = this.#position.getFrame(axis).size;
    const step = Math.max(1, Math.floor(Math.min(width, height) / SIDE));
    const channels = this.#channels.wanted;
    const place = { axis: 'xyz'[axis], slice: slices[axis], timePoint, channels, left: 0, top: 0, width, height, step };
    if (JSON.stringify(place) !== this.#key) {
      this.#key = JSON.stringify(place);
      this.#abort.abort();
      this.#abort = new AbortController();

      // The main picture reports what goes wrong.
      getPlane('original', place, {}, this.#abort.signal).then(plane => {
        this.#plane = plane;
        this.#draw();
      }, () => {});
    }
    this.#draw();
  }

  #draw() {
    const context = prepare(this.#canvas), projection = this.#projection, { axes, size } = projection.frame;
    if (this.#plane?.axis !== 'xyz'[this.#axis]) return;
    projection.draw(context, paintImage(this.#plane, this.#channels.looks));
    context.scale(devicePixelRatio, devicePixelRatio);
    const { axis, slices } = this.#position;
    for (const end of [0, 1]) {
      const [x, y] = projection.toScreen(axes.map((own, i) => (own === axis ? slices[axis] + 0.5 : end * size[i])));
      context.lineTo(x, y);
    }
    context.strokeStyle = '#ffc83d';
    context.stroke();
  }
}

/**
 * Gives a function that brings them up to date. A volume on disk has none, since they would need all of it read.
 * @param {Description} image @param {Position} position @param {Channels} channels
 */
export function createLocators(image, position, channels) {
  const wanted = image.held && image.size[2] > 1, locators = wanted ? [0, 1].map(index => new Locator(index, position, channels)) : [];
  element('locating').hidden = !wanted;
  return () => {
    for (const locator of locators) locator.update();
  };
}

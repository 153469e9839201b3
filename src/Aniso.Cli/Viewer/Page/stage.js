// Draws planes, and handles zoom, pan and the split.

/** @import { Description, Frame, Painted, Rectangle } from './types.js' */

import { brief, clamp, drag, element, onKeys, prepare, unitSign } from './dom.js';
import { remember } from './memory.js';
import { Projection } from './projection.js';

/**
 * @typedef {object} Listener
 * @property {() => void} move The view has changed.
 * @property {(pixel: number[]) => void} point
 * @property {(pixel: number[]) => void} pick
 * @property {(slices: number) => void} step
 * @property {(right: number, down: number) => void} adjust The window is dragged.
 */

export class Stage {
  #canvas = /** @type {HTMLCanvasElement} */ (element('picture'));
  #image;
  #listener;
  #frame;

  /** The layers of each side. @type {Painted[][]} */
  #sides = [];
  #panes = 1;
  #view = { centre: [0, 0], zoom: 1, fitted: true, split: 0.5 };

  /** @param {Description} image @param {Frame} frame @param {Listener} listener */
  constructor(image, frame, listener) {
    this.#image = image;
    this.#frame = frame;
    this.#listener = listener;
    this.#view = remember('stage', () => this.#view) ?? this.#view;
    new ResizeObserver(() => this.#moved()).observe(this.#canvas);
    this.#listenToPointer();
    this.#listenToKeys();
    element('zoom-in').onclick = () => this.zoomBy(1.5);
    element('zoom-out').onclick = () => this.zoomBy(1 / 1.5);
    element('fit').onclick = () => this.fit();
    this.#setSplit(this.#view.split);
  }

  /** The rectangle of the slice that is on screen, and how many of its pixels share one of the screen's. @returns {Rectangle} */
  get visible() {
    const projection = this.#projection, { size, pixel } = this.#frame, corners = [[0, 0], this.#room].map(at => projection.toSlice(at));
    const [[left, width], [top, height]] = [0, 1].map(axis => {
      const ends = corners.map(corner => corner[axis]), start = clamp(Math.floor(Math.min(...ends)), 0, size[axis] - 1);
      return [start, clamp(Math.ceil(Math.max(...ends)), start + 1, size[axis]) - start];
    });
    const largest = projection.zoom * devicePixelRatio * Math.max(...pixel.map(Math.abs));
    return { left, top, width, height, step: clamp(Math.floor(1 / largest), 1, Math.max(width, height)) };
  }

  get #room() {
    return [this.#canvas.clientWidth / this.#panes, this.#canvas.clientHeight];
  }

  get #projection() {
    const fitting = Projection.fit(this.#frame, this.#room), { fitted, zoom, centre } = this.#view;
    return fitted ? fitting : new Projection(this.#frame, zoom, centre, fitting.middle);
  }

  /** Another cut starts empty and fitted; a mirrored one keeps its view. @param {Frame} frame */
  setFrame(frame) {
    if (frame.axes.join() !== this.#frame.axes.join()) [this.#sides, this.#view.fitted] = [[], true];
    this.#frame = frame;
    this.#moved();
  }

  /** @param {boolean} apart Whether the two sides lie next to each other, in place of under a split. */
  setApart(apart) {
    this.#panes = apart ? 2 : 1;
  }

  fit() {
    this.#view.fitted = true;
    this.#moved();
  }

  /** Zooms about a point of the canvas. @param {number} factor */
  zoomBy(factor, point = this.#projection.middle) {
    const projection = this.#projection, fitting = Projection.fit(this.#frame, this.#room).zoom;
    const zoom = clamp(projection.zoom * factor, fitting / 2, Math.max(64, fitting));
    this.#look(new Projection(this.#frame, zoom, projection.toSlice(point), point).toSlice(projection.middle), zoom);
  }

  /** Puts all before, or all after, on screen: a blink shows small changes best. */
  flip() {
    this.#setSplit(this.#view.split > 0 ? 0 : 1);
  }

  /** @param {Painted[][]} sides One or two. @param {string[]} tags */
  show(sides, tags) {
    this.#sides = sides;
    element('split').hidden = sides.length < 2 || this.#panes === 2;
    [element('left-tag').textContent, element('right-tag').textContent] = [tags[0], tags[1] ?? ''];
    this.#draw();
  }

  /** Draws a plane as large as fits in another canvas. @param {HTMLCanvasElement} canvas @param {Painted} plane */
  drawThumbnail(canvas, plane) {
    const room = [canvas.clientWidth, canvas.clientHeight];
    Projection.fit(this.#frame, room, [plane.left, plane.top], [plane.width, plane.height]).draw(prepare(canvas), plane);
  }

  #listenToPointer() {
    const canvas = this.#canvas, listener = this.#listener;
    /** @param {MouseEvent} event */
    const inPane = ({ clientX, clientY }) => {
      const { left, top } = canvas.getBoundingClientRect();
      return [(clientX - left) % this.#room[0], clientY - top];
    };
    /** @param {MouseEvent} event */
    const pixel = event => this.#projection.toSlice(inPane(event)).map(Math.floor);
    drag(canvas, ({ buttons, shiftKey, movementX, movementY }) =>
      buttons === 2 || shiftKey ? listener.adjust(movementX, movementY) : this.#pan(-movementX, -movementY));
    drag(element('split'), event => this.#setSplit((event.clientX - canvas.getBoundingClientRect().left) / canvas.clientWidth));
    canvas.oncontextmenu = event => event.preventDefault();
    canvas.addEventListener('pointermove', event => listener.point(pixel(event)));
    canvas.ondblclick = event => listener.pick(pixel(event));

    // The split lies over the middle of the picture, where the pointer often is.
    element('stage').addEventListener('wheel', event => {
      event.preventDefault();

      // With Shift, some systems turn the wheel sideways.
      const notch = -Math.sign(event.deltaY || event.deltaX);
      if (event.shiftKey) listener.step(notch);
      else this.zoomBy(2 ** (notch / 4), inPane(event));
    }, { passive: false });
  }

  #listenToKeys() {
    /** @param {number} right @param {number} down */
    const pan = (right, down) => () => {
      this.#pan(right, down);
      this.#listener.point(this.#view.centre.map(Math.floor));
    };
    /** @param {number} right @param {number} down */
    const adjust = (right, down) => () => this.#listener.adjust(right, down);
    onKeys(this.#canvas, {
      ArrowLeft: pan(-40, 0), ArrowRight: pan(40, 0), ArrowUp: pan(0, -40), ArrowDown: pan(0, 40),
      'Shift+ArrowLeft': adjust(-20, 0), 'Shift+ArrowRight': adjust(20, 0),
      'Shift+ArrowUp': adjust(0, -20), 'Shift+ArrowDown': adjust(0, 20),
    });
    onKeys(element('split'), {
      ArrowLeft: () => this.#setSplit(this.#view.split - 0.02), ArrowRight: () => this.#setSplit(this.#view.split + 0.02),
      Home: () => this.#setSplit(0), End: () => this.#setSplit(1),
    });
  }

  /** @param {number} right @param {number} down */
  #pan(right, down) {
    const projection = this.#projection, [x, y] = projection.middle;
    this.#look(projection.toSlice([x + right, y + down]), projection.zoom);
  }

  /** @param {number[]} centre @param {number} zoom */
  #look(centre, zoom) {
    Object.assign(this.#view, { centre: centre.map((at, axis) => clamp(at, 0, this.#frame.size[axis])), zoom, fitted: false });
    this.#moved();
  }

  #moved() {
    this.#draw();
    this.#listener.move();
  }

  /** @param {number} share */
  #setSplit(share) {
    this.#view.split = clamp(share, 0, 1);
    element('split').style.left = `${100 * this.#view.split}%`;
    element('split').ariaValueNow = String(Math.round(100 * this.#view.split));
    this.#draw();
  }

  #draw() {
    const context = prepare(this.#canvas), { width, height } = this.#canvas, apart = this.#panes === 2;

    // Each side is drawn alone, so that none shows through a gap in the other.
    const edges = this.#sides.length === 2 ? [0, Math.round((apart ? 0.5 : this.#view.split) * width), width] : [0, width];
    this.#sides.forEach((layers, side) => {
      const projection = this.#projection;
      if (apart) projection.middle[0] += side * this.#room[0];
      context.save();
      context.beginPath();
      context.rect(edges[side], 0, edges[side + 1] - edges[side] - (apart && side === 0 ? 2 : 0), height);
      context.clip();
      for (const plane of layers) projection.draw(context, plane);
      context.restore();
    });
    this.#annotate();
  }

  /** Writes the directions at the edges, and a scale bar of a round length. */
  #annotate() {
    ['left', 'right', 'top', 'bottom'].forEach((edge, i) => {
      element(`edge-${edge}`).textContent = this.#frame.edges[i] ?? '';
    });
    const { unit, finest } = this.#image, perPixel = (unit ? finest : 1) / this.#projection.zoom, most = 110 * perPixel;
    const decade = 10 ** Math.floor(Math.log10(most)), length = decade * ([5, 2].find(digit => digit * decade <= most) ?? 1);
    element('ruler').style.width = `${length / perPixel}px`;
    element('ruler').textContent = `${brief(length)} ${unitSign(unit) || 'px'}`;
  }
}

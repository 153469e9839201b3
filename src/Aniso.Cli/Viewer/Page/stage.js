// Draws planes, and handles zoom, pan and the split.

import { element } from './api.js?token=TOKEN';

export class Stage {
  #canvas = element('picture');
  #split = 0.5;
  #shown = [];
  #fitted = true;

  /** The slice's size in pixels; a pixel's size on screen at a zoom of 1, negative where the axis points up; and the view. */
  size = [1, 1];
  pixel = [1, 1];
  centre = [0, 0];
  zoom = 1;

  constructor(onMove, onHover) {
    this.onMove = onMove;
    const canvas = this.#canvas, handle = element('split');
    new ResizeObserver(() => (this.#fitted ? this.fit() : this.#moved())).observe(canvas);
    drag(canvas, event => this.#pan(-event.movementX, -event.movementY));
    drag(handle, event => this.#setSplit((event.clientX - canvas.getBoundingClientRect().left) / canvas.clientWidth));
    canvas.addEventListener('pointermove', event => onHover(...this.#toSlice(event.offsetX, event.offsetY).map(Math.floor)));
    canvas.addEventListener('wheel', event => {
      event.preventDefault();
      this.zoomBy(2 ** (-Math.sign(event.deltaY) / 4), event.offsetX, event.offsetY);
    }, { passive: false });
    onKeys(canvas, {
      ArrowLeft: () => this.#pan(-40, 0), ArrowRight: () => this.#pan(40, 0),
      ArrowUp: () => this.#pan(0, -40), ArrowDown: () => this.#pan(0, 40),
      '+': () => this.zoomBy(1.5), '=': () => this.zoomBy(1.5), '-': () => this.zoomBy(1 / 1.5), 0: () => this.fit(),
    });
    onKeys(handle, {
      ArrowLeft: () => this.#setSplit(this.#split - 0.02), ArrowRight: () => this.#setSplit(this.#split + 0.02),
      Home: () => this.#setSplit(0), End: () => this.#setSplit(1),
    });
    element('zoom-in').onclick = () => this.zoomBy(1.5);
    element('zoom-out').onclick = () => this.zoomBy(1 / 1.5);
    element('fit').onclick = () => this.fit();
    this.#setSplit(0.5);
  }

  /** The rectangle of the slice that is on screen, and how many of its pixels share one of the screen's. */
  get visible() {
    const corners = [this.#toSlice(0, 0), this.#toSlice(this.#canvas.clientWidth, this.#canvas.clientHeight)];
    const [[left, width], [top, height]] = [0, 1].map(axis => {
      const ends = corners.map(corner => corner[axis]), start = clamp(Math.floor(Math.min(...ends)), 0, this.size[axis] - 1);
      return [start, clamp(Math.ceil(Math.max(...ends)), start + 1, this.size[axis]) - start];
    });
    const largest = this.zoom * devicePixelRatio * Math.max(...this.pixel.map(Math.abs));
    return { left, top, width, height, step: clamp(Math.floor(1 / largest), 1, Math.max(width, height)) };
  }

  get #fittingZoom() {
    const { clientWidth, clientHeight } = this.#canvas;
    return Math.min(clientWidth / this.size[0] / this.pixel[0], clientHeight / this.size[1] / Math.abs(this.pixel[1]));
  }

  fit() {
    this.centre = this.size.map(length => length / 2);
    this.zoom = this.#fittingZoom;
    this.#fitted = true;
    this.#moved();
  }

  /** Zooms about a point of the canvas. */
  zoomBy(factor, x = this.#canvas.clientWidth / 2, y = this.#canvas.clientHeight / 2) {
    const before = this.#toSlice(x, y);
    this.zoom = clamp(this.zoom * factor, this.#fittingZoom / 2, Math.max(64, this.#fittingZoom));
    const after = this.#toSlice(x, y);
    this.#pan(...before.map((value, axis) => (value - after[axis]) * this.zoom * this.pixel[axis]));
  }

  /** Shows one painted plane, or two with the split between them. */
  show(planes, tags) {
    this.#shown = planes;
    element('split').hidden = planes.length < 2;
    [element('left-tag').textContent, element('right-tag').textContent] = [tags[0], tags[1] ?? ''];
    this.#draw();
  }

  /** Draws a plane as large as fits in another canvas. */
  drawThumbnail(canvas, plane) {
    matchScreen(canvas);
    const zoom = Math.min(canvas.width / plane.width / this.pixel[0], canvas.height / plane.height / Math.abs(this.pixel[1]));
    this.#drawPlane(canvas, plane, zoom, [plane.left + plane.width / 2, plane.top + plane.height / 2]);
  }

  #toSlice(x, y) {
    const offsets = [x - this.#canvas.clientWidth / 2, y - this.#canvas.clientHeight / 2];
    return offsets.map((offset, axis) => this.centre[axis] + offset / this.zoom / this.pixel[axis]);
  }

  #pan(...screen) {
    this.centre = this.centre.map((value, axis) => clamp(value + screen[axis] / this.zoom / this.pixel[axis], 0, this.size[axis]));
    this.#fitted = false;
    this.#moved();
  }

  #moved() {
    this.#draw();
    this.onMove();
  }

  #setSplit(share) {
    this.#split = clamp(share, 0, 1);
    element('split').style.left = `${100 * this.#split}%`;
    element('split').ariaValueNow = Math.round(100 * this.#split);
    this.#draw();
  }

  #draw() {
    const canvas = this.#canvas, context = canvas.getContext('2d');
    matchScreen(canvas);
    context.reset();

    // Each side is drawn alone, so that no pixel is drawn twice and none shows through a gap in the other.
    const edges = this.#shown.length === 2 ? [0, Math.round(this.#split * canvas.width), canvas.width] : [0, canvas.width];
    this.#shown.forEach((plane, index) => {
      context.save();
      context.beginPath();
      context.rect(edges[index], 0, edges[index + 1] - edges[index], canvas.height);
      context.clip();
      this.#drawPlane(canvas, plane, this.zoom * devicePixelRatio, this.centre);
      context.restore();
    });
  }

  #drawPlane(canvas, plane, zoom, centre) {
    const context = canvas.getContext('2d'), [x, y] = this.pixel.map(size => size * zoom);

    // Enlarged pixels stay square, since smoothing them would hide the very noise that is being judged.
    context.imageSmoothingEnabled = x * plane.step < 1;
    context.setTransform(x, 0, 0, y, canvas.width / 2 - centre[0] * x, canvas.height / 2 - centre[1] * y);
    context.drawImage(plane.canvas, plane.left, plane.top, plane.columns * plane.step, plane.rows * plane.step);
  }
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** Gives a canvas one pixel for each of the screen's. Setting its size allocates it anew, even where that is the same. */
function matchScreen(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(length => Math.round(length * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
}

function drag(target, onMove) {
  target.addEventListener('pointerdown', event => target.setPointerCapture(event.pointerId));
  target.addEventListener('pointermove', event => target.hasPointerCapture(event.pointerId) && onMove(event));
}

export function onKeys(target, actions) {
  target.addEventListener('keydown', event => {
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}

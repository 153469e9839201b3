// Goes between a slice's pixels and the screen's.

/** @import { Frame, Painted } from './types.js' */

/** Swaps a pair between the slice's order and the screen's, if those differ. @param {Frame} frame @param {number[]} pair */
const turn = (frame, pair) => (frame.swapped ? [pair[1], pair[0]] : pair);

export class Projection {
  /**
   * @param {Frame} frame
   * @param {number} zoom The screen's pixels for each of the finest.
   * @param {number[]} centre A point of the slice.
   * @param {number[]} middle The point of the screen where that lies.
   */
  constructor(frame, zoom, centre, middle) {
    this.frame = frame;
    this.zoom = zoom;
    this.centre = centre;
    this.middle = middle;
  }

  /** Shows a rectangle as large as fits. @param {Frame} frame @param {number[]} room @param {number[]} corner @param {number[]} size */
  static fit(frame, room, corner = [0, 0], size = frame.size) {
    const zoom = Math.min(...turn(frame, room).map((length, i) => Math.max(1, length) / size[i] / Math.abs(frame.pixel[i])));
    return new Projection(frame, zoom, size.map((length, i) => corner[i] + length / 2), room.map(length => length / 2));
  }

  /** @param {number[]} point */
  toSlice(point) {
    const offset = turn(this.frame, point.map((at, i) => at - this.middle[i]));
    return offset.map((length, i) => this.centre[i] + length / this.zoom / this.frame.pixel[i]);
  }

  /** @param {number[]} point */
  toScreen(point) {
    const offset = point.map((at, i) => (at - this.centre[i]) * this.zoom * this.frame.pixel[i]);
    return turn(this.frame, offset).map((length, i) => this.middle[i] + length);
  }

  /** @param {CanvasRenderingContext2D} context @param {Painted} plane */
  draw(context, plane) {
    const [u, v] = this.frame.pixel.map(size => size * this.zoom * devicePixelRatio);
    const [x, y] = this.toScreen([0, 0]).map(at => at * devicePixelRatio), { canvas, step } = plane;
    context.save();

    // Enlarged pixels stay square, since smoothing them would hide the very noise that is being judged.
    context.imageSmoothingEnabled = Math.min(Math.abs(u), Math.abs(v)) * step < 1;
    context.globalAlpha = plane.dim ? 0.35 : 1;
    if (this.frame.swapped) context.setTransform(0, u, v, 0, x, y);
    else context.setTransform(u, 0, 0, v, x, y);
    context.drawImage(canvas, plane.left, plane.top, canvas.width * step, canvas.height * step);
    context.restore();
  }
}

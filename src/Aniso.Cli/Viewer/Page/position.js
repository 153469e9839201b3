// Which cut, slice and time point are shown.

/** @import { Description } from './types.js' */

import { chooseFirstAxis, getFrame, nameCuts } from './anatomy.js';
import { brief, check, checked, clamp, element, field, radios, unitSign } from './dom.js';
import { remember, rememberFields } from './memory.js';

export class Position {
  #image;
  #onChange;

  /** @type {{ axis: number, slices: number[], timePoint: number }} */
  #state;

  /** @param {Description} image @param {(turned: boolean) => void} onChange */
  constructor(image, onChange) {
    this.#image = image;
    this.#onChange = onChange;
    const first = { axis: chooseFirstAxis(image), slices: image.size.map(length => Math.floor(length / 2)), timePoint: 0 };
    this.#state = first;
    this.#state = remember('position', () => this.#state) ?? first;
    rememberFields('neurological');
    const names = nameCuts(image), isVolume = image.size[2] > 1;
    for (const radio of radios('axis')) radio.after(names[Number(radio.value)]);
    element('axes').hidden = element('slice-row').hidden = !isVolume;
    element('time-point-row').hidden = image.timePoints === 1;
    element('position').hidden = !isVolume && image.timePoints === 1;
    element('neurological-row').hidden = !image.directions;
    element('axes').onchange = () => this.cut(Number(checked('axis')));
    element('neurological').onchange = () => onChange(true);
    element('slice').oninput = () => this.moveTo({ [this.axis]: field('slice').valueAsNumber });
    element('time-point').oninput = () => this.stepTime(field('time-point').valueAsNumber - this.timePoint);
    this.#show();
  }

  /** The axis across which the slice is cut. */
  get axis() {
    return this.#state.axis;
  }

  /** The slice across each axis. */
  get slices() {
    return this.#state.slices;
  }

  get timePoint() {
    return this.#state.timePoint;
  }

  getFrame(axis = this.axis) {
    return getFrame(this.#image, axis, field('neurological').checked);
  }

  /** The image's x, y and z at a pixel of a slice. @param {number[]} pixel */
  toImage(pixel, axis = this.axis) {
    const { axes } = this.getFrame(axis);
    return this.slices.map((slice, own) => (own === axis ? slice : pixel[axes.indexOf(own)]));
  }

  /** @param {number} axis */
  cut(axis) {
    if (this.#image.size[2] === 1) return;
    this.#state.axis = axis;
    this.#show();
    this.#onChange(true);
  }

  /** @param {Record<number, number>} slices By axis. */
  moveTo(slices) {
    this.#state.slices = this.slices.map((slice, axis) => clamp(slices[axis] ?? slice, 0, this.#image.size[axis] - 1));
    this.#show();
    this.#onChange(false);
  }

  /** @param {number} count */
  stepSlice(count) {
    this.moveTo({ [this.axis]: this.slices[this.axis] + count });
  }

  /** @param {number} count */
  stepTime(count) {
    this.#state.timePoint = clamp(this.timePoint + count, 0, this.#image.timePoints - 1);
    this.#show();
    this.#onChange(false);
  }

  #show() {
    const { size, timePoints, timeStep, timeUnit } = this.#image, slice = this.slices[this.axis];
    check('axis', this.axis);
    Object.assign(field('slice'), { max: size[this.axis] - 1, value: slice });
    Object.assign(field('time-point'), { max: timePoints - 1, value: this.timePoint });
    field('slice-number').value = `${'xyz'[this.axis]} ${slice}`;
    field('time-point-number').value =
      this.timePoint + (timeStep && timeUnit ? ` (${brief(this.timePoint * timeStep)} ${unitSign(timeUnit)})` : '');
  }
}

// A parameter's row: a slider, the same as a number, and a line of help.

import { brief, make, short } from './dom.js';

/** @typedef {{ toValue: (share: number) => number, toShare: (value: number) => number }} Scale */

/** @param {number} most @returns {Scale} */
export const linear = most => ({ toValue: share => share * most, toShare: value => value / most });

/** @param {number} most @returns {Scale} */
export const squared = most => ({ toValue: share => share * share * most, toShare: value => Math.sqrt(value / most) });

/** @param {number} least @param {number} most @returns {Scale} */
export const logarithmic = (least, most) => ({
  toValue: share => least * (most / least) ** share,
  toShare: value => Math.log(value / least) / Math.log(most / least),
});

export class Slider {
  row = make('div', { className: 'control' });
  #unit = make('span', { className: 'quiet' });
  #slider;
  #number;
  #getScale;
  #value = Number.NaN;

  /**
   * @param {string} id @param {string} title @param {string} help @param {() => Scale} getScale
   * @param {(value: number) => void} onChange
   */
  constructor(id, title, help, getScale, onChange) {
    const slider = make('input', { id, type: 'range', min: '0', max: '1', step: '0.005' });
    const number = make('input', { id: `${id}-value`, type: 'number', step: 'any', min: '0', ariaLabel: `${title}, as a number` });
    const label = make('label', { htmlFor: id, textContent: `${title} ` });
    this.#slider = slider;
    this.#number = number;
    this.#getScale = getScale;
    label.append(this.#unit);
    slider.setAttribute('aria-describedby', `${id}-help`);
    slider.oninput = () => onChange(Number(brief(getScale().toValue(slider.valueAsNumber), 3)));
    number.onchange = () => {
      if (Number.isFinite(number.valueAsNumber)) onChange(number.valueAsNumber);
      else number.value = short(this.#value);
    };
    this.row.append(label, number, slider, make('p', { id: `${id}-help`, className: 'quiet', textContent: help }));
  }

  /** @param {number} value */
  show(value, unit = '') {
    // A control that is in use keeps its state: rounding could take a slider's move back, and a number may be half typed.
    if (document.activeElement !== this.#slider) this.#slider.value = String(this.#getScale().toShare(value) || 0);
    if (document.activeElement !== this.#number || value !== this.#value) this.#number.value = short(value);
    this.#slider.ariaValueText = short(value);
    this.#unit.textContent = unit;
    this.#value = value;
  }
}

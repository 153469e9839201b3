// Window and level: typed, dragged, found from the picture, or taken from a preset.

/** @import { Channels } from './channels.js' */
/** @import { Description, Given } from './types.js' */

import { element, field, short } from './dom.js';
import { Histogram } from './histogram.js';
import { findRange, sortValues } from './paint.js';

/** Windows and levels in Hounsfield units. @type {[string, number, number][]} */
const PRESETS = [
  ['Soft tissue', 400, 40], ['Brain', 80, 40], ['Subdural', 200, 75], ['Stroke', 40, 35], ['Lung', 1500, -600], ['Mediastinum', 350, 50],
  ['Liver', 150, 60], ['Angiography', 600, 300], ['Bone', 1800, 400],
];

// The share of the values that an automatic window leaves out at each end.
const TAIL = 0.002;

/** @param {number} width @param {number} level */
const around = (width, level) => [level - width / 2, level + width / 2];

/** To a hundredth of the window's width or finer, so that the numbers stay short. @param {number[]} window */
function round([low, high]) {
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(high - low)));
  return [low, high].map(value => (decimals <= 100 ? Number(value.toFixed(decimals)) : value));
}

export class Contrast {
  #image;
  #channels;
  #onChange;
  #histogram = new Histogram(window => this.#set(round(window)));

  /** @type {Given | null} */
  #plane = null;

  /** The selected channel's values in view. @type {Float32Array} */
  #sorted = new Float32Array();
  #sortedChannel = -1;

  /** @param {Description} image @param {Channels} channels @param {() => void} onChange */
  constructor(image, channels, onChange) {
    this.#image = image;
    this.#channels = channels;
    this.#onChange = onChange;
    /** @param {string} id */
    const typed = id => field(id).valueAsNumber;
    element('window').onchange = element('level').onchange = () => this.#set(around(typed('window'), typed('level')));

    // An end that is typed past the other takes that along.
    const isInOrder = () => typed('white') > typed('black');
    element('black').onchange = () => this.#set([typed('black'), isInOrder() ? typed('white') : typed('black') + this.#width]);
    element('white').onchange = () => this.#set([isInOrder() ? typed('black') : typed('white') - this.#width, typed('white')]);
    element('auto-window').onclick = () => this.fitToView();
    element('full-window').onclick = () => this.#set(findRange(this.#sorted, 0));
    element('preset').append(...PRESETS.map(([name, width, level], i) => new Option(`${name} (${width} / ${level})`, String(i))));
    element('preset').hidden = image.channels > 1 && image.valueUnit !== 'HU';
    element('preset').onchange = () => {
      const [, width, level] = PRESETS[Number(field('preset').value)];
      this.#set(around(width, level));
    };
  }

  get #width() {
    const [low, high] = this.#channels.getWindow() ?? [0, 1];
    return high - low;
  }

  /** Takes the picture that is in view, from which a channel gets its first window. @param {Given} plane */
  see(plane) {
    const channels = this.#channels;
    for (const channel of plane.channels.filter(one => !channels.getWindow(one))) {
      const linked = this.#image.colour ? channels.linked : [channel];
      channels.setWindow(this.#chooseFirst(sortValues(plane, linked)), linked);
    }
    if (plane !== this.#plane || channels.selected !== this.#sortedChannel) this.#sorted = sortValues(plane, channels.linked);
    [this.#plane, this.#sortedChannel] = [plane, channels.selected];
    this.#show();
  }

  fitToView() {
    this.#set(round(findRange(this.#sorted, TAIL)));
  }

  /**
   * As in a radiologist's viewer: rightwards widens the window, and downwards raises the level.
   * @param {number} right @param {number} down
   */
  adjust(right, down) {
    const [low, high] = this.#channels.getWindow() ?? [0, 1];
    this.#set(around(this.#width * 2 ** (right / 200), (low + high) / 2 + this.#width * down / 400));
  }

  /** @param {Float32Array} sorted */
  #chooseFirst(sorted) {
    const { colour, type, valueUnit, channels } = this.#image;
    if (colour && type === 'uint8') return [0, 255];

    // Few files name their unit, but air at −1000 and tissue near 0 give a CT away.
    /** @param {number} low @param {number} high */
    const share = (low, high) => sorted.filter(value => value > low && value < high).length / sorted.length;
    const isCt = valueUnit === 'HU' || (channels === 1 && share(-1100, -900) > 0.05 && share(-150, 150) > 2 * share(-550, -250));
    return isCt ? around(PRESETS[0][1], PRESETS[0][2]) : round(findRange(sorted, TAIL));
  }

  /** A window without width is not taken, and the fields go back to the last one. @param {number[]} window */
  #set(window) {
    if (window.every(Number.isFinite) && window[1] > window[0]) this.#channels.setWindow(window);
    this.#show(true);
    this.#onChange();
  }

  #show(isDecided = false) {
    const channels = this.#channels, window = channels.getWindow();
    if (!window) return;
    const [low, high] = window, numbers = { black: low, white: high, window: high - low, level: (low + high) / 2 };

    // The digits that matter depend on the width, not on how far the window lies from 0.
    const digits = Math.min(15, 5 + Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low))));
    for (const [id, value] of Object.entries(numbers)) {
      // A picture that arrives must not take away what is being typed.
      if (isDecided || document.activeElement !== field(id)) field(id).value = short(Number(value.toPrecision(digits)));
    }
    const preset = PRESETS.findIndex(([, width, level]) => width === numbers.window && level === numbers.level);
    field('preset').value = preset < 0 ? '' : String(preset);
    const { colour, channels: count, valueUnit } = this.#image, isOneOfMany = count > 1 && !colour;
    element('contrast-of').textContent = [isOneOfMany && channels.names[channels.selected], valueUnit].filter(Boolean).join(', ');
    this.#histogram.show(this.#sorted, window, isOneOfMany ? channels.getColour(channels.selected).replace('#ffffff', '') : '');
  }
}

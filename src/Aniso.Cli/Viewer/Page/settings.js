// The options of denoise, what the denoiser chooses for them, and so the parameters of every request.

/** @import { Choice, Description, Parameters } from './types.js' */

import { getJson } from './api.js';
import { Controls } from './controls.js';
import { element, field } from './dom.js';
import { remember } from './memory.js';
import { Slider, linear } from './slider.js';

const FLAGS = ['diffusionOnly', 'rician', 'hotPixels', 'alongTime', 'slices'], TEXTS = ['noise', 'noiseModel', 'nodata'];

/** Options that do not go together, so that setting one takes the other back. @type {Record<string, Parameters>} */
const RIVALS = { noise: { noiseModel: '' }, noiseModel: { noise: '' }, alongTime: { slices: false }, slices: { alongTime: false } };

export class Settings {
  #image;
  #onChange;
  #strength;

  /** @type {Choice | null} */
  #choice = null;

  /** @type {Promise<void>} */
  #choosing;
  #abort = new AbortController();

  /** @type {Parameters} */
  options;

  /** @param {Description} image @param {() => void} onChange */
  constructor(image, onChange) {
    this.#image = image;
    this.#onChange = onChange;
    this.options = remember('options', () => this.options) ?? image.start;
    this.controls = new Controls(image, onChange);
    this.#strength = new Slider('strength', 'Strength', 'Higher removes more noise, and more detail.', () => linear(4), strength => {
      // It is a factor on the chosen parameters, and would do nothing to others.
      this.controls.reset();
      this.#set({ strength });
    });
    element('strength-place').append(this.#strength.row);
    for (const name of [...FLAGS, ...TEXTS]) {
      element(name).onchange = () => {
        const value = FLAGS.includes(name) ? field(name).checked : field(name).value.trim();
        this.#set({ [name]: value, ...(value ? RIVALS[name] : {}) });
      };
    }
    element('slices-row').hidden = image.size[2] === 1;
    element('alongTime-row').hidden = image.timePoints === 1;
    element('rician-row').hidden = image.colour && !this.options.rician;
    this.#show();
    this.#choosing = this.#choose();
  }

  get keepsSlicesApart() {
    return Boolean(this.options.slices || this.options.alongTime);
  }

  /** @returns {Parameters} */
  get parameters() {
    return { stored: true, ...this.changes, ...(this.controls.isByHand ? this.controls.values : { denoise: true }) };
  }

  /** The options that differ from the command line's, which the server knows. */
  get changes() {
    return Object.fromEntries(Object.entries(this.options).filter(([name, value]) => value !== this.#image.start[name]));
  }

  /** The parameters, once the choice for the present options is in. @returns {Promise<Parameters>} */
  async whenChosen() {
    const choosing = this.#choosing;
    await choosing.catch(error => {
      if (choosing === this.#choosing) throw error;
    });
    return choosing === this.#choosing ? this.parameters : this.whenChosen();
  }

  /** The standard deviation of the noise. @param {number} channel @param {number} timePoint @param {number} z */
  getDeviation(channel, timePoint, z) {
    const { size, channels } = this.#image, { alongTime, slices } = this.options;
    return this.#choice?.deviations[(alongTime ? z : slices ? timePoint * size[2] + z : timePoint) * channels + channel] ?? 0;
  }

  /** @param {Parameters} changes */
  #set(changes) {
    this.options = { ...this.options, ...changes };
    this.#show();
    this.#choosing = this.#choose();
    this.#onChange();
  }

  #choose() {
    this.#abort.abort();
    this.#abort = new AbortController();
    const { signal } = this.#abort, waiting = setTimeout(() => this.#tell('Measuring the noise…', ''), this.#choice ? 300 : 0);
    const choosing = getJson('choice', this.changes, { signal }).then(/** @param {Choice} choice */ choice => {
      signal.throwIfAborted();
      this.#choice = choice;
      this.controls.follow(choice);
      const words = choice.noiseInWords.replace(/channel (\d+)/g, (plain, index) => this.#image.labels[index]?.name || plain);
      this.#tell(choice.noise > 0 ? `Noise ${words}.` : 'No noise was found. Give its level, or filter by hand.', choice.suggestions);
    }).finally(() => clearTimeout(waiting));

    // The picture shows the error.
    choosing.catch(() => signal.aborted || this.#tell('', ''));
    return choosing;
  }

  /** @param {string} noise @param {string} suggestions */
  #tell(noise, suggestions) {
    [element('noise-found').textContent, element('suggestions').textContent] = [noise, suggestions];
  }

  #show() {
    this.#strength.show(Number(this.options.strength));
    for (const name of FLAGS) field(name).checked = Boolean(this.options[name]);
    for (const name of TEXTS) field(name).value = String(this.options[name]);
  }
}

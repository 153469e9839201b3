// The method and its parameters. They follow the denoiser's choice until one is set by hand.

/** @import { Scale } from './slider.js' */
/** @import { Choice, Description, Diffusion, Numbers } from './types.js' */

import { brief, element, field, unitSign } from './dom.js';
import { remember } from './memory.js';
import { Slider, linear, logarithmic, squared } from './slider.js';

/** @type {Record<string, string>} */
const METHOD_HELP = {
  ceed: 'Removes noise; keeps edges and corners.',
  eed: 'Removes noise; keeps edges, rounds corners.',
  isotropic: 'Smooths flat areas only; edges stay noisy.',
  ced: 'Smooths along lines and sheets only.',
  cced: 'Closes gaps in lines; leaves crossings alone.',
  'weickert-eed': 'Keeps edges, with a sharp threshold.',
  'weickert-ced': 'Smooths along lines only, even in 3D.',
  hybrid: 'Smooths noise, and follows filaments.',
  'cottet-germain': 'Smooths along edges, more where strong.',
  'smear-along': 'Smears along edges, like brush strokes.',
  'smear-across': 'Smears across edges.',
};

/** What the controls hold until the first choice is in. @type {Diffusion} */
const WAITING = {
  method: 'ceed', time: 0, lambda: 1, sigma: 0, rho: 0, exponent: 2, alpha: 0.01, patches: 0, adimensionize: false, model: true,
};

export class Controls {
  #image;
  #onChange;
  #automatic = WAITING;
  #finest = 1;
  #hasNoise = true;

  /** @type {Partial<Diffusion>} */
  #byHand = {};

  /** @type {Map<keyof Numbers, Slider>} */
  #sliders = new Map();

  /** @param {Description} image @param {() => void} onChange */
  constructor(image, onChange) {
    this.#image = image;
    this.#onChange = onChange;
    this.#byHand = remember('controls', () => this.#byHand) ?? {};
    const lambdaScale = () =>
      this.values.adimensionize ? logarithmic(1e-5, 1) : logarithmic(this.#absoluteLambda / 100, this.#absoluteLambda * 1e4);
    this.#add('time', 'Time', 'Longer smooths more.', () => squared(64 * this.pixel ** 2));
    this.#add('lambda', 'Edge threshold λ', 'Higher keeps only stronger edges.', lambdaScale);
    this.#add('sigma', 'Noise scale σ', 'Higher overlooks stronger noise and finer detail.', () => linear(5 * this.pixel));
    this.#add('rho', 'Feature scale ρ', 'Higher follows longer lines and bridges gaps.', () => linear(10 * this.pixel));
    this.#add('exponent', 'Exponent m', 'Higher makes the switch at λ sharper.', () => logarithmic(0.5, 8));
    this.#add('alpha', 'Least diffusivity α', 'Higher blurs edges more.', () => logarithmic(1e-4, 1));
    this.#add('patches', 'Patch stage', '0 shows the diffusion alone; 1 errs least.', () => linear(4));
    element('method').append(...image.methods.map(method => new Option(method.name)));

    // The patch stage would take back what another method is chosen for, such as closed gaps.
    element('method').onchange = () => this.set({ method: field('method').value, patches: 0 });
    element('model').onchange = () => this.set({ model: field('model').checked });
    element('adimensionize').onchange = () => this.#changeUnits(field('adimensionize').checked);
    element('reset').onclick = () => {
      this.reset();
      onChange();
    };
  }

  /** The parameters, as the server takes them. @returns {Diffusion} */
  get values() {
    const values = { ...this.#automatic, ...this.#byHand };

    // A preview in relative units cannot follow the stages of a noise model.
    return { ...values, model: values.model && !values.adimensionize };
  }

  get isByHand() {
    return Object.keys(this.#byHand).length > 0;
  }

  get method() {
    return this.#image.methods.find(method => method.name === this.values.method) ?? this.#image.methods[0];
  }

  /** The finest spacing, in the parameters' unit. */
  get pixel() {
    return this.values.adimensionize ? 1 : this.#finest;
  }

  /** A λ in the image's own units to start from. */
  get #absoluteLambda() {
    return this.#automatic.adimensionize ? 1 / this.#finest ** 2 : this.#automatic.lambda;
  }

  /** @param {Choice} choice */
  follow(choice) {
    [this.#automatic, this.#finest, this.#hasNoise] = [choice.automatic, choice.finestFiltered, choice.noise > 0];
    field('diffusion').disabled = false;
    this.#show();
  }

  /** @param {Partial<Diffusion>} changes */
  set(changes) {
    // The numbers mean nothing without their units, so those stay when another choice comes.
    this.#byHand = { adimensionize: this.values.adimensionize, ...this.#byHand, ...changes };
    if (this.values.adimensionize) this.#byHand = this.values;
    this.#show();
    this.#onChange();
  }

  reset() {
    this.#byHand = {};
    this.#show();
  }

  /** @param {boolean} adimensionize */
  #changeUnits(adimensionize) {
    const factor = adimensionize ? 1 / this.#finest : this.#finest, old = this.values;
    const [time, sigma, rho] = [old.time * factor ** 2, old.sigma * factor, old.rho * factor].map(value => Number(brief(value)));
    this.set({ adimensionize, time, sigma, rho, lambda: adimensionize ? 0.05 : this.#absoluteLambda, model: this.#automatic.model });
  }

  /** @param {keyof Numbers} name @param {string} title @param {string} help @param {() => Scale} getScale */
  #add(name, title, help, getScale) {
    const slider = new Slider(name, title, help, getScale, value => this.set({ [name]: value }));
    element('sliders').append(slider.row);
    this.#sliders.set(name, slider);
  }

  #show() {
    const { values, method } = this, length = values.adimensionize ? 'px' : unitSign(this.#image.unit);
    field('method').value = values.method;
    element('method-help').textContent = METHOD_HELP[values.method];
    field('adimensionize').checked = values.adimensionize;
    Object.assign(field('model'), { checked: values.model, disabled: values.adimensionize });
    field('rician').disabled = field('hotPixels').disabled = this.isByHand && !values.model;
    element('diffusion-state').textContent = this.isByHand ? 'set by hand' : this.#hasNoise ? 'as chosen' : 'not applied';

    /** @type {Partial<Record<keyof Numbers, string>>} */
    const units = length ? { time: `${length}²`, sigma: length, rho: length } : {};

    /** @type {Partial<Record<keyof Numbers, boolean>>} */
    const used = { lambda: method.lambda, exponent: method.exponent, patches: values.model };
    for (const [name, slider] of this.#sliders) {
      slider.show(values[name], units[name]);
      slider.row.hidden = used[name] === false;
    }
  }
}

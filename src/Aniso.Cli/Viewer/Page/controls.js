// The method and its parameters.

import { brief, element, short } from './api.js?token=TOKEN';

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

const linear = most => ({ toValue: share => share * most, toShare: value => value / most });
const squared = most => ({ toValue: share => share * share * most, toShare: value => Math.sqrt(value / most) });
const logarithmic = (least, most) => ({
  toValue: share => least * (most / least) ** share,
  toShare: value => Math.log(value / least) / Math.log(most / least),
});

export class Controls {
  #image;
  #onChange;
  #sliders = {};

  /** The parameters, as the server takes them. */
  values;

  constructor(image, onChange) {
    this.#image = image;
    this.#onChange = onChange;
    const { automatic } = image, pixel = () => (this.values.adimensionize ? 1 : image.finest);
    const lambdaScale = () =>
      this.values.adimensionize ? logarithmic(1e-5, 1) : logarithmic(this.#absoluteLambda / 100, this.#absoluteLambda * 1e4);
    this.#add('time', 'Time', 'Longer smooths more.', () => squared(64 * pixel() ** 2));
    this.#add('lambda', 'Edge threshold λ', 'Higher keeps only stronger edges.', lambdaScale);
    this.#add('sigma', 'Noise scale σ', 'Higher overlooks stronger noise and finer detail.', () => linear(5 * pixel()));
    this.#add('rho', 'Feature scale ρ', 'Higher follows longer lines and bridges gaps.', () => linear(10 * pixel()));
    this.#add('exponent', 'Exponent m', 'Higher makes the switch at λ sharper.', () => logarithmic(0.5, 8));
    this.#add('alpha', 'Least diffusivity α', 'Higher blurs edges more.', () => logarithmic(1e-4, 1));
    element('method').append(...image.methods.map(method => new Option(method.name)));
    element('method').onchange = event => this.set({ method: event.target.value });
    element('adimensionize').onchange = event => this.#changeUnits(event.target.checked);
    element('reset').onclick = () => this.set(automatic);
    this.values = { ...automatic };
    this.#show();
  }

  get method() {
    return this.#image.methods.find(method => method.name === this.values.method);
  }

  /** A λ in the image's own units to start from. */
  get #absoluteLambda() {
    return this.#image.automatic.adimensionize ? 1 / this.#image.finest ** 2 : this.#image.automatic.lambda;
  }

  set(changes) {
    this.values = { ...this.values, ...changes };
    this.#show();
    this.#onChange();
  }

  #changeUnits(adimensionize) {
    const factor = adimensionize ? 1 / this.#image.finest : this.#image.finest, { time, sigma, rho } = this.values;
    const [newTime, newSigma, newRho] = [time * factor ** 2, sigma * factor, rho * factor].map(value => Number(brief(value)));
    this.set({ adimensionize, time: newTime, sigma: newSigma, rho: newRho, lambda: adimensionize ? 0.05 : this.#absoluteLambda });
  }

  #add(name, title, help, getScale) {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const slider = make('input', { id: name, type: 'range', min: 0, max: 1, step: 0.005 });
    const number = make('input', { id: `${name}-value`, type: 'number', step: 'any', min: 0, ariaLabel: `${title}, as a number` });
    const row = make('div', { className: 'control' }), label = make('label', { htmlFor: name, textContent: `${title} ` });
    const unit = label.appendChild(make('span', { className: 'quiet' }));
    slider.setAttribute('aria-describedby', `${name}-help`);
    slider.oninput = () => this.set({ [name]: Number(brief(getScale().toValue(slider.valueAsNumber), 3)) });
    number.onchange = () => this.set(Number.isFinite(number.valueAsNumber) ? { [name]: number.valueAsNumber } : {});
    row.append(label, number, slider, make('p', { id: `${name}-help`, className: 'quiet', textContent: help }));
    element('sliders').append(row);
    this.#sliders[name] = { row, slider, number, unit, getScale };
  }

  #show() {
    element('method').value = this.values.method;
    element('method-help').textContent = METHOD_HELP[this.values.method];
    element('adimensionize').checked = this.values.adimensionize;
    const length = this.values.adimensionize ? 'px' : this.#image.unit;
    const units = length ? { time: `${length}²`, sigma: length, rho: length } : {};
    for (const [name, { row, slider, number, unit, getScale }] of Object.entries(this.#sliders)) {
      const value = this.values[name];

      // A slider that is being moved keeps its place, which rounding its value could otherwise take back.
      if (document.activeElement !== slider) slider.value = getScale().toShare(value) || 0;
      number.value = slider.ariaValueText = short(value);
      unit.textContent = units[name] ?? '';
      row.hidden = this.method[name] === false;
    }
  }
}

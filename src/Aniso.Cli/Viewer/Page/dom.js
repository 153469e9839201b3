// Small helpers for the page's elements, numbers and keys.

/** @param {string} id */
export const element = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** An input, select or output. @param {string} id */
export const field = id => /** @type {HTMLInputElement} */ (element(id));

/** @param {string} name */
export const radios = name => [.../** @type {NodeListOf<HTMLInputElement>} */ (document.getElementsByName(name))];

/** @param {string} name */
export const checked = name => radios(name).find(radio => radio.checked)?.value ?? '';

/** @param {string} name @param {string | number} value */
export function check(name, value) {
  for (const radio of radios(name)) radio.checked = radio.value === String(value);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** A number with all its digits, and with an exponent in place of many leading zeros. @param {number} value */
export const short = value => (value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : String(value));

/** A number to a few digits, for people. A whole number keeps all of its own. @param {number} value */
export const brief = (value, digits = 4) => short(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));

/** @param {string | null} unit */
export const unitSign = unit => ({ um: 'µm', angstrom: 'Å', us: 'µs' })[unit ?? ''] ?? unit ?? '';

/** Shows an error in words, or hides the last one. @param {unknown} error */
export function showError(error) {
  if (error instanceof Error && error.name === 'AbortError') return;
  element('error').hidden = !error;
  element('error').textContent = error instanceof Error ? error.message : '';
}

/** Gives a canvas one pixel for each of the screen's, and clears it. @param {HTMLCanvasElement} canvas */
export function prepare(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(length => Math.round(length * devicePixelRatio));

  // Setting the size allocates the canvas anew, even where that is the same.
  if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.reset();
  return context;
}

/** @param {HTMLElement} target @param {(event: PointerEvent) => void} onMove */
export function drag(target, onMove) {
  target.addEventListener('pointerdown', event => target.setPointerCapture(event.pointerId));
  target.addEventListener('pointermove', event => target.hasPointerCapture(event.pointerId) && onMove(event));
}

/**
 * @param {HTMLElement} target
 * @param {Record<string, () => void>} actions By key; that of an arrow may start with "Shift+".
 * @param {(event: KeyboardEvent) => boolean} applies
 */
export function onKeys(target, actions, applies = () => true) {
  target.addEventListener('keydown', event => {
    const key = event.shiftKey && event.key.startsWith('Arrow') ? `Shift+${event.key}` : event.key;
    if (!Object.hasOwn(actions, key) || event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented || !applies(event)) return;
    event.preventDefault();
    actions[key]();
  });
}

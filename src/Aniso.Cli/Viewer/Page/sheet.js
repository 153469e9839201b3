// The contact sheet: λ against time, on what is visible.

/** @import { Settings } from './settings.js' */
/** @import { Place, Plane } from './types.js' */

import { getPlane } from './api.js';
import { brief, element, make, showError } from './dom.js';

const LAMBDA_FACTORS = [1 / 9, 1 / 3, 1, 3, 9], TIME_FACTORS = [1 / 4, 1 / 2, 1, 2];

/** @param {number} value @param {number} factor */
const scaled = (value, factor) => (factor === 1 ? value : Number(brief(value * factor, 3)));

/**
 * Opens the sheet and fills it cell by cell, until it is closed.
 * @param {Settings} settings @param {Place} place
 * @param {(canvas: HTMLCanvasElement, plane: Plane) => void} draw @param {() => void} onClose
 */
export async function openSheet({ controls, changes }, place, draw, onClose) {
  const dialog = /** @type {HTMLDialogElement} */ (element('sheet')), abort = new AbortController(), start = controls.values;
  const time = start.time || controls.pixel ** 2, hasLambda = controls.method.lambda;
  const cells = (hasLambda ? LAMBDA_FACTORS : [1]).flatMap(lambdaFactor => TIME_FACTORS.map(timeFactor => {
    const setting = { lambda: scaled(start.lambda, lambdaFactor), time: scaled(time, timeFactor) };
    const button = make('button'), canvas = make('canvas');
    button.append(canvas, `${hasLambda ? `λ ${brief(setting.lambda, 3)}, ` : ''}time ${brief(setting.time, 3)}`);
    button.classList.toggle('current', lambdaFactor === 1 && timeFactor === 1);
    button.onclick = () => {
      controls.set(setting);
      dialog.close();
    };
    return { setting, button, canvas };
  }));

  element('sheet-order').textContent = hasLambda ? 'λ grows to the right, time downwards.' : 'Time grows to the right.';
  element('cells').classList.toggle('single', !hasLambda);
  element('cells').replaceChildren(...cells.map(cell => cell.button));
  element('close-sheet').onclick = () => dialog.close();
  dialog.onclose = () => {
    abort.abort();
    onClose();
  };
  dialog.ariaBusy = 'true';
  dialog.showModal();
  try {
    // The short times come first, since they are done soonest.
    for (const { setting, canvas } of cells.sort((a, b) => a.setting.time - b.setting.time))
      draw(canvas, await getPlane('filtered', place, { ...changes, ...start, ...setting, stored: true }, abort.signal));
    dialog.ariaBusy = 'false';
  } catch (error) {
    if (abort.signal.aborted) return;
    dialog.onclose = null;
    dialog.close();
    showError(error);
  }
}

// The contact sheet: λ against time, on what is visible.

import { brief, element, getPlane, showError } from './api.js?token=TOKEN';

const LAMBDA_FACTORS = [1 / 9, 1 / 3, 1, 3, 9], TIME_FACTORS = [1 / 4, 1 / 2, 1, 2];

/** Opens the sheet and fills it cell by cell, until it is closed. */
export async function openSheet(image, controls, where, draw, onClose) {
  const dialog = element('sheet'), abort = new AbortController(), start = controls.values;
  const time = start.time || (start.adimensionize ? 1 : image.finest ** 2);
  const scaled = (value, factor) => (factor === 1 ? value : Number(brief(value * factor, 3)));
  const cells = (controls.method.lambda ? LAMBDA_FACTORS : [1]).flatMap(lambdaFactor => TIME_FACTORS.map(timeFactor => {
    const setting = { lambda: scaled(start.lambda, lambdaFactor), time: scaled(time, timeFactor) };
    const button = document.createElement('button'), canvas = document.createElement('canvas');
    button.append(canvas, `${controls.method.lambda ? `λ ${brief(setting.lambda, 3)}, ` : ''}time ${brief(setting.time, 3)}`);
    button.classList.toggle('current', lambdaFactor === 1 && timeFactor === 1);
    button.onclick = () => {
      controls.set(setting);
      dialog.close();
    };
    return { setting, button, canvas };
  }));

  element('sheet-order').textContent = controls.method.lambda ? 'λ grows to the right, time downwards.' : 'Time grows to the right.';
  element('cells').classList.toggle('single', !controls.method.lambda);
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
    for (const { setting, canvas } of cells.toSorted((a, b) => a.setting.time - b.setting.time))
      draw(canvas, await getPlane('filtered', where, { ...start, ...setting }, abort.signal));
    dialog.ariaBusy = 'false';
  } catch (error) {
    if (error.name === 'AbortError') return;
    dialog.onclose = null;
    dialog.close();
    showError(error);
  }
}

// Puts the page together.

/** @import { Description, Place } from './types.js' */

import { locate } from './anatomy.js';
import { getJson } from './api.js';
import { Channels } from './channels.js';
import { Contrast } from './contrast.js';
import { Display } from './display.js';
import { brief, check, checked, element, field, onKeys, radios, showError, unitSign } from './dom.js';
import { Job } from './job.js';
import { Loader } from './loader.js';
import { createLocators } from './locators.js';
import { remember, rememberFields } from './memory.js';
import { paintImage } from './paint.js';
import { Position } from './position.js';
import { Settings } from './settings.js';
import { openSheet } from './sheet.js';
import { Stage } from './stage.js';

const root = document.documentElement;
root.dataset.theme = remember('theme', () => root.dataset.theme) ?? '';

/** @type {Description} */
const image = await getJson('description').catch(error => {
  showError(error);
  element('status').textContent = '';
  throw error;
});

/** The pixel of the slice whose values are shown. @type {number[] | null} */
let pointer = null;

const settings = new Settings(image, () => {
  loader.refresh();
  job.update();
});
const job = new Job(settings);
const position = new Position(image, turned => {
  if (turned) {
    pointer = null;
    stage.setFrame(position.getFrame());
  }
  updateLocators();
  loader.refresh();
});
const channels = new Channels(image, () => loader.refresh());
const contrast = new Contrast(image, channels, () => loader.repaint());
const updateLocators = createLocators(image, position, channels);

/** @type {Stage} */
const stage = new Stage(image, position.getFrame(), {
  move: () => loader.refresh(),
  point: pixel => {
    pointer = pixel;
    showValues();
  },
  pick: pixel => position.moveTo(position.toImage(pixel)),
  step: count => position.stepSlice(count),
  adjust: (right, down) => contrast.adjust(right, down),
});
const display = new Display(image, stage, channels, settings);

/** @type {Loader} */
const loader = new Loader(image, settings, getPlace, (before, result) => {
  contrast.see(before);
  display.show(before, result);
  updateLocators();
  showValues();
});

/** @returns {Place} */
function getPlace() {
  const { axis, slices, timePoint } = position;
  return { axis: 'xyz'[axis], slice: slices[axis], timePoint, channels: channels.wanted, ...stage.visible };
}

function showValues() {
  const values = pointer && display.describe(pointer);
  if (!pointer || !values) return;
  const pixel = position.toImage(pointer), indices = pixel.slice(0, image.size[2] > 1 ? 3 : 2).map((index, i) => `${'xyz'[i]} ${index}`);
  element('readout').textContent = `${indices.join(', ')}: ${values}`;
  element('in-body').textContent = locate(image, pixel);
}

function showSheet() {
  if (!element('picture').dataset.drawn) return;

  // The server works on one preview at a time, and the sheet needs them all.
  loader.stop();
  openSheet(
    settings, loader.previewed, (canvas, plane) => stage.drawThumbnail(canvas, paintImage(plane, channels.looks)), () => loader.refresh());
}

/** @param {string} layer */
function chooseLayer(layer) {
  check('layer', layer);
  stage.setApart(layer === 'apart');
  loader.refresh();
}

function describeImage() {
  const dimensions = image.size[2] > 1 ? 3 : 2;
  /** @param {number[]} numbers */
  const join = numbers => numbers.slice(0, dimensions).map(value => brief(value)).join(' × ');
  const spaced = image.unit || image.spacing.slice(0, dimensions).some(length => length !== 1);
  document.title = `${image.name} – Aniso`;
  element('name').textContent = element('name').title = image.name;
  element('facts').textContent = [
    join(image.size), image.type, spaced && `spacing ${join(image.spacing)} ${unitSign(image.unit)}`.trim(),
    image.masked && 'masked', !image.held && 'read from the file as needed',
  ].filter(Boolean).join('  ·  ');
}

/** These work wherever the focus is, but for a control that takes the key itself. */
function listenToKeys() {
  const layers = Object.fromEntries(radios('layer').map(({ value }, index) => [index + 1, () => chooseLayer(value)]));
  onKeys(document.body, {
    ...layers,
    '+': () => stage.zoomBy(1.5), '=': () => stage.zoomBy(1.5), '-': () => stage.zoomBy(1 / 1.5), 0: () => stage.fit(),
    ',': () => position.stepTime(-1), '.': () => position.stepTime(1), v: () => position.cut((position.axis + 2) % 3),
    a: () => contrast.fitToView(), b: () => stage.flip(), c: () => channels.select(channels.selected + 1),
    '?': () => element('open-help').click(),
  }, ({ target }) => target instanceof Element && !target.closest('dialog, select, [type=number], [type=text]'));
  onKeys(document.body, { PageUp: () => position.stepSlice(1), PageDown: () => position.stepSlice(-1) },
    ({ target }) => target instanceof Element && !target.closest('dialog, select, code, [type=range]'));
  onKeys(element('picture'), { Home: () => position.stepSlice(-Infinity), End: () => position.stepSlice(Infinity) });
}

describeImage();
listenToKeys();

// A file's own padding is no news to its user, but a mask is there to be checked.
field('tint').checked = !image.padded || image.masked;
rememberFields('tint', 'removed-scale');
element('tint').onchange = element('removed-scale').onchange = () => loader.repaint();
element('layers').onchange = () => chooseLayer(checked('layer'));
element('open-sheet').onclick = showSheet;
element('open-help').onclick = () => /** @type {HTMLDialogElement} */ (element('help')).showModal();
element('theme').onclick = () => {
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
  loader.repaint();
};
chooseLayer(remember('layer', () => checked('layer')) ?? 'split');
job.update();
element('picture').focus({ preventScroll: true, focusVisible: false });

// Puts the page together, and keeps the picture in step with the controls.

import { brief, element, getJson, getPlane, showError } from './api.js?token=TOKEN';
import { Controls } from './controls.js?token=TOKEN';
import { Job } from './job.js?token=TOKEN';
import { openSheet } from './sheet.js?token=TOKEN';
import { Stage, onKeys, paint, valuesAt } from './stage.js?token=TOKEN';

// A preview younger than this is left to finish, so that a dragged slider shows pictures on the way. An older one is cancelled.
const PATIENCE_MS = 200;

element('theme').onclick = () => {
  const root = document.documentElement, dark = (root.dataset.theme ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : '')) === 'dark';
  root.dataset.theme = dark ? 'light' : 'dark';
};

const image = await getJson('image').catch(error => {
  showError(error);
  throw error;
});
const checked = name => document.querySelector(`input[name="${name}"]:checked`).value;
const slices = image.size.map(length => Math.floor(length / 2));
let axis = 2, shown = null, range = null, active = null, timer, drawn = 0;

const controls = new Controls(image, () => refresh());
const job = new Job(() => controls.values);
const stage = new Stage(() => refresh(), showValues);

/** The axes along the slice's columns and rows. */
const planeAxes = () => [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];

const where = () => ({
  axis: 'xyz'[axis], slice: slices[axis], timePoint: element('time-point').value, channel: element('channel').value, ...stage.visible,
});

function refresh() {
  clearTimeout(timer);
  const wait = active ? active.start + PATIENCE_MS - performance.now() : 0;
  if (wait > 0) {
    active.stale = true;
    timer = setTimeout(refresh, wait);
  } else if (!element('sheet').open) {
    load();
  }
}

async function load() {
  active?.abort.abort();
  const own = (active = { start: performance.now(), abort: new AbortController(), stale: false });
  const place = where(), key = JSON.stringify(place), layer = checked('layer'), { signal } = own.abort;
  element('stage').ariaBusy = 'true';
  try {
    const [before, after] = await Promise.all([
      shown?.key === key ? shown.before : getPlane('original', place, {}, signal),
      getPlane(layer === 'split' || layer === 'residual' ? 'filtered' : layer, place, controls.values, signal),
      job.update(),
    ]);
    if (active !== own) return;
    range ??= findRange(before.values);
    shown = { key, layer, before, after };
    draw();
    showError(null);
    element('status').textContent = `Preview in ${Math.round(performance.now() - own.start)} ms`;
    element('picture').dataset.drawn = ++drawn;
  } catch (error) {
    if (active === own) showError(error);
  }
  if (active !== own) return;
  active = null;
  element('stage').ariaBusy = String(own.stale);
  if (own.stale) refresh();
}

/** What is black and what is white at first: all but the extreme values, which may be hot pixels. */
function findRange(values) {
  if (image.colour && image.type === 'uint8') return [0, 255];
  const sorted = values.filter(Number.isFinite).sort(), at = share => sorted[Math.floor(share * (sorted.length - 1))] ?? 0;
  return [[at(0.002), at(0.998)], [at(0), at(1)], [at(0), at(0) + 1]].find(([low, high]) => high > low) ?? [0, 1];
}

function getWindow() {
  const extent = range[1] - range[0];
  return { width: extent * 2 ** element('window').valueAsNumber, level: range[0] + extent * element('level').valueAsNumber };
}

function paintValues(plane) {
  const { width, level } = getWindow();
  return paint(plane, level - width / 2, level + width / 2);
}

function draw() {
  if (!shown) return;
  const { layer, before, after } = shown, { width, level } = getWindow();
  element('window').nextElementSibling.value = element('window').ariaValueText = brief(width, 3);
  element('level').nextElementSibling.value = element('level').ariaValueText = brief(level, 3);
  if (layer === 'split') {
    stage.show([paintValues(before), paintValues(after)], ['Before', 'After']);
  } else if (layer === 'residual') {
    const removed = { ...after, values: before.values.map((value, index) => value - after.values[index]) };
    stage.show([paint(removed, -width / 6, width / 6)], [`Removed: black −${brief(width / 6, 2)}, white +${brief(width / 6, 2)}`]);
  } else if (layer === 'coherence') {
    stage.show([paint(after, 0, 1)], ['Coherence: black 0, white 1']);
  } else {
    stage.show([paint(after, 0, 255)], [image.size[2] > 1 ? 'Orientation: x red, y green, z blue' : 'Orientation: horizontal red, vertical cyan']);
  }
}

function showValues(u, v) {
  const before = shown && valuesAt(shown.before, u, v);
  if (!before) return;
  const position = [...slices], list = values => values.map(value => brief(value)).join(' ');
  [position[planeAxes()[0]], position[planeAxes()[1]]] = [u, v];
  const place = position.slice(0, image.size[2] > 1 ? 3 : 2).map((index, i) => `${'xyz'[i]} ${index}`).join(', ');
  const name = { split: 'after', residual: 'after', coherence: 'coherence', orientation: 'colour' }[shown.layer];
  element('readout').textContent = `${place}:  before ${list(before)},  ${name} ${list(valuesAt(shown.after, u, v))}`;
}

function chooseAxis() {
  axis = Number(checked('axis'));
  element('slice').max = image.size[axis] - 1;
  element('slice').value = element('slice').nextElementSibling.value = slices[axis];
  const [across, down] = planeAxes();
  stage.size = [image.size[across], image.size[down]];

  // Slices are stacked upwards, as in a scanner.
  stage.pixel = [image.spacing[across] / image.finest, (down === 2 ? -1 : 1) * image.spacing[down] / image.finest];
  shown = null;
  stage.show([], ['']);
  stage.fit();
}

function chooseSlice(index) {
  element('slice').value = index;
  slices[axis] = element('slice').nextElementSibling.value = element('slice').valueAsNumber;
  refresh();
}

function describeImage() {
  const dimensions = image.size[2] > 1 ? 3 : 2, join = numbers => numbers.slice(0, dimensions).map(value => brief(value, 6)).join(' × ');
  document.title = `${image.name} – Aniso`;
  element('name').textContent = image.name;
  element('facts').textContent = [
    join(image.size), image.type, image.unit && `${join(image.spacing)} ${image.unit}`, image.noise > 0 ? `noise ${brief(image.noise, 3)}` : 'no noise found',
  ].filter(Boolean).join('  ·  ');
  element('axes').hidden = element('slice-row').hidden = dimensions === 2;
  element('time-point-row').hidden = image.timePoints === 1;
  element('time-point').max = image.timePoints - 1;
  element('time-point').nextElementSibling.value = 0;
  element('channel-row').hidden = image.channels === 1;
  if (image.colour) element('channel').append(new Option('colour', -1));
  for (let channel = 0; channel < image.channels; channel++) element('channel').append(new Option(channel + 1, channel));
}

describeImage();
element('layers').onchange = refresh;
element('axes').onchange = chooseAxis;
element('slice').oninput = event => chooseSlice(event.target.valueAsNumber);
element('time-point').oninput = event => {
  event.target.nextElementSibling.value = event.target.value;
  refresh();
};
element('channel').onchange = () => {
  range = shown = null;
  refresh();
};
element('window').oninput = element('level').oninput = draw;
element('open-sheet').onclick = () => range && openSheet(image, controls, where(), (canvas, plane) => stage.drawThumbnail(canvas, paintValues(plane)), refresh);
onKeys(element('picture'), { PageUp: () => chooseSlice(slices[axis] + 1), PageDown: () => chooseSlice(slices[axis] - 1) });
chooseAxis();

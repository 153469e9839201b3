// Puts the page together, and keeps the picture in step with the controls.

import { brief, element, getJson, getPlane, showError } from './api.js?token=TOKEN';
import { Controls } from './controls.js?token=TOKEN';
import { Display } from './display.js?token=TOKEN';
import { Job } from './job.js?token=TOKEN';
import { openSheet } from './sheet.js?token=TOKEN';
import { Stage, onKeys } from './stage.js?token=TOKEN';

// A preview younger than this is left to finish, so that a dragged slider shows pictures on the way. An older one is cancelled.
const PATIENCE_MS = 200;

element('theme').onclick = () => {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
};

const image = await getJson('image').catch(error => {
  showError(error);
  element('status').textContent = '';
  throw error;
});
const checked = name => document.querySelector(`input[name="${name}"]:checked`).value;
const slices = image.size.map(length => Math.floor(length / 2));
let axis = 2, shown = null, active = null, pointer = null, timer, drawn = 0;

const job = new Job(() => controls.values);
const controls = new Controls(image, () => {
  refresh();
  job.update();
});
const stage = new Stage(refresh, (u, v) => {
  pointer = [u, v];
  showValues();
});
const display = new Display(image, stage);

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
  const place = where(), layer = checked('layer'), { signal } = own.abort;
  const source = layer === 'split' || layer === 'residual' ? 'filtered' : layer;
  const placeKey = JSON.stringify(place), resultKey = JSON.stringify([place, source, controls.values]);
  element('stage').ariaBusy = 'true';
  try {
    const known = shown?.resultKey === resultKey;
    const [after, before] = await Promise.all([
      known ? shown.after : getPlane(source, place, controls.values, signal),
      shown?.placeKey === placeKey ? shown.before : getPlane('original', place, {}, signal),
    ]);
    if (active !== own) return;
    shown = { placeKey, resultKey, before, after, milliseconds: known ? shown.milliseconds : performance.now() - own.start };
    display.show(layer, before, after);
    showValues();
    showError(null);
    element('status').textContent = `Preview in ${Math.round(shown.milliseconds)} ms`;
    element('picture').dataset.drawn = ++drawn;
  } catch (error) {
    if (active !== own) return;
    showError(error);
    element('status').textContent = 'The picture is out of date';
  }
  active = null;
  element('stage').ariaBusy = String(own.stale);
  if (own.stale) refresh();
}

function showValues() {
  const values = pointer && display.describe(...pointer);
  if (!values) return;
  const position = [...slices];
  [position[planeAxes()[0]], position[planeAxes()[1]]] = pointer;
  const place = position.slice(0, image.size[2] > 1 ? 3 : 2).map((index, i) => `${'xyz'[i]} ${index}`).join(', ');
  element('readout').textContent = `${place}: ${values}`;
}

function showSheet() {
  if (!shown) return;

  // The server works on one preview at a time, and the sheet needs them all.
  active?.abort.abort();
  active = null;
  openSheet(image, controls, where(), (canvas, plane) => stage.drawThumbnail(canvas, display.paint(plane)), refresh);
}

function chooseAxis() {
  axis = Number(checked('axis'));
  element('slice').max = image.size[axis] - 1;
  element('slice').value = element('slice').nextElementSibling.value = slices[axis];
  const [across, down] = planeAxes();
  stage.size = [image.size[across], image.size[down]];

  // Slices are stacked upwards, as in a scanner.
  stage.pixel = [image.spacing[across] / image.finest, (down === 2 ? -1 : 1) * image.spacing[down] / image.finest];
  shown = pointer = null;
  display.clear();
  stage.fit();
}

function chooseSlice(index) {
  element('slice').value = index;
  slices[axis] = element('slice').nextElementSibling.value = element('slice').valueAsNumber;
  refresh();
}

function describeImage() {
  const dimensions = image.size[2] > 1 ? 3 : 2;
  const join = numbers => numbers.slice(0, dimensions).map(value => brief(value, 6)).join(' × ');
  const spaced = image.unit || image.spacing.slice(0, dimensions).some(length => length !== 1);
  document.title = `${image.name} – Aniso`;
  element('name').textContent = element('name').title = image.name;
  element('facts').textContent = [
    join(image.size), image.type, spaced && `spacing ${join(image.spacing)} ${image.unit ?? ''}`.trim(),
    image.noise > 0 ? `noise ${brief(image.noise, 3)}` : 'no noise found',
  ].filter(Boolean).join('  ·  ');
  element('axes').hidden = element('slice-row').hidden = dimensions === 2;
  element('time-point-row').hidden = image.timePoints === 1;
  element('time-point').max = image.timePoints - 1;
  element('time-point').nextElementSibling.value = 0;
  element('channel-row').hidden = image.channels === 1;
  element('position').hidden = dimensions === 2 && image.timePoints === 1;
  if (image.colour) element('channel').append(new Option('colour', -1));
  const names = image.colour ? ['red', 'green', 'blue'] : [];
  for (let index = 0; index < image.channels; index++) element('channel').append(new Option(names[index] ?? index + 1, index));
}

describeImage();
element('layers').onchange = refresh;
element('axes').onchange = chooseAxis;
element('slice').oninput = event => chooseSlice(event.target.valueAsNumber);
element('time-point').oninput = event => {
  event.target.nextElementSibling.value = event.target.value;
  refresh();
};
element('channel').onchange = refresh;
element('open-sheet').onclick = showSheet;
onKeys(element('picture'), { PageUp: () => chooseSlice(slices[axis] + 1), PageDown: () => chooseSlice(slices[axis] - 1) });
chooseAxis();
job.update();

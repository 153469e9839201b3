// Keeps the picture in step with the controls: first the input, then a preview, and at rest the exact result.

/** @import { Settings } from './settings.js' */
/** @import { Description, Given, Place, Plane } from './types.js' */

import { getPlane } from './api.js';
import { checked, element, showError } from './dom.js';

/** @typedef {{ source: string, before: Given, after: Plane }} Result What the server computed, and the input in the same rectangle. */

// A preview younger than this is left to finish, so that a dragged slider shows pictures on the way. An older one is cancelled.
const PATIENCE_MS = 200;

// The exact result is asked for once the controls have been still for this long.
const REST_MS = 400;

// About the thickness of what a preview filters around a slice: in a volume, and across slices that are filtered apart.
const SLAB = 17, STRIP = 65;

// The server finds the pixels without data in no larger a rectangle.
const MOST_PIXELS = 2 ** 26;

/** @param {number} milliseconds */
const pause = milliseconds => new Promise(resume => setTimeout(resume, milliseconds));

/** @param {Place} place */
const nameCut = ({ axis, slice, timePoint, channels }) => [axis, slice, timePoint, channels].join();

const getSource = () => ({ coherence: 'coherence', orientation: 'orientation' })[checked('layer')] ?? 'filtered';

export class Loader {
  #image;
  #settings;
  #getPlace;
  #onShow;
  #timer = 0;
  #drawn = 0;
  #abort = new AbortController();

  /** The preview that is under way. @type {{ start: number, stale: boolean } | null} */
  #active = null;

  /** The settings whose exact result the server holds, those of the input that is shown, and those of the result. */
  #keys = { exact: '', before: '', result: '' };

  /** @type {Given | null} */
  #before = null;

  /** @type {Result | null} */
  #result = null;

  /** What the result is, in words, and whether it is exact. @type {[string, string]} */
  #standing = ['', 'pending'];

  /**
   * @param {Description} image @param {Settings} settings @param {() => Place} getPlace
   * @param {(before: Given, result: Result | null) => void} onShow
   */
  constructor(image, settings, getPlace, onShow) {
    this.#image = image;
    this.#settings = settings;
    this.#getPlace = getPlace;
    this.#onShow = onShow;
  }

  /** The middle of what is in view, as far as it can be filtered while the user waits. @returns {Place} */
  get previewed() {
    const place = this.#getPlace(), { size, channels, mostPreviewed } = this.#image, { alongTime } = this.#settings.options;
    const apart = this.#settings.keepsSlicesApart, across = size['xyz'.indexOf(place.axis)];
    const thickness = Math.min(across, !apart ? SLAB : place.axis === 'z' ? 1 : alongTime ? SLAB : STRIP)
      * (alongTime ? Math.min(SLAB, this.#image.timePoints) : 1);
    const area = Math.max(64, mostPreviewed / channels / thickness);
    if (place.width * place.height <= area) return place;
    const width = Math.floor(Math.min(place.width, Math.max(Math.sqrt(area), area / place.height)));
    const height = Math.floor(Math.min(place.height, area / width));
    const left = place.left + ((place.width - width) >> 1), top = place.top + ((place.height - height) >> 1);
    return { ...place, left, top, width, height, step: Math.min(place.step, Math.max(width, height)) };
  }

  /** Whether the server filters a whole time point for the exact result; along time, all of them. */
  get #fitsWhole() {
    const { size, channels, timePoints, mostExact } = this.#image;
    return size[0] * size[1] * size[2] * channels * (this.#settings.options.alongTime ? timePoints : 1) <= mostExact;
  }

  /** Whether a preview of this place would filter the whole time point anyway. @param {Place} place */
  #takesAll({ axis, width, height }) {
    const { size } = this.#image, { slices, alongTime } = this.#settings.options;
    return axis === 'z' && width === size[0] && height === size[1] && size[2] <= (slices ? 1 : SLAB / 2) && !alongTime;
  }

  /** Asks for what the controls now call for. */
  refresh() {
    clearTimeout(this.#timer);
    element('stage').ariaBusy = 'true';
    const wait = this.#active ? this.#active.start + PATIENCE_MS - performance.now() : 0;
    if (this.#active && wait > 0) {
      this.#active.stale = true;
      this.#timer = setTimeout(() => this.refresh(), wait);
    } else if (!element('sheet').hasAttribute('open')) {
      this.#load();
    }
  }

  /** Paints again what has been fetched, as far as that still belongs to the cut and the layer. */
  repaint() {
    const before = this.#before, result = this.#result;
    if (before?.axis !== this.#getPlace().axis) return;
    this.#onShow(before, result?.source === getSource() && nameCut(result.after) === nameCut(before) ? result : null);
  }

  stop() {
    this.#abort.abort();
    this.#abort = new AbortController();
    this.#active = null;
  }

  async #load() {
    this.stop();
    const own = { start: performance.now(), stale: false }, { signal } = this.#abort;
    this.#active = own;
    try {
      const refine = await this.#preview(signal, own.start);
      this.#active = null;
      element('stage').ariaBusy = String(own.stale);
      if (own.stale) this.refresh();
      else await refine?.();
    } catch (error) {
      if (signal.aborted) return;
      this.#active = null;
      showError(error);
      this.repaint();
      this.#report('The picture is out of date', 'never');
      element('stage').ariaBusy = String(own.stale);
      if (own.stale) this.refresh();
    }
  }

  /**
   * Shows the first result, and gives the step to the exact one if that is still to come.
   * @param {AbortSignal} signal @param {number} start
   */
  async #preview(signal, start) {
    const place = this.#getPlace(), part = this.previewed, source = getSource(), settings = this.#settings, keys = this.#keys;
    const beforeKey = JSON.stringify([place, settings.options.nodata]), isNew = beforeKey !== keys.before;
    const before = (!isNew && this.#before) || await this.#getGiven(place, signal);
    [this.#before, keys.before] = [before, beforeKey];

    // The input comes first only where the result keeps one waiting; else the picture would flicker.
    const early = setTimeout(() => {
      if (signal.aborted) return;
      this.repaint();
      this.#report('Filtering…', 'pending');
    }, PATIENCE_MS / 2);
    try {
      const parameters = await settings.whenChosen(), canBeExact = source === 'filtered' && this.#fitsWhole;
      signal.throwIfAborted();
      const exactKey = JSON.stringify([parameters, settings.options.alongTime || place.timePoint]);
      const resultKey = JSON.stringify([beforeKey, source, parameters]);

      /** @param {string} layer @param {Place} where */
      const fetchResult = async (layer, where) => {
        const isAll = where.width === place.width && where.height === place.height;

        // The server keeps one exact result, and gives it up for the next.
        if (layer === 'exact' && keys.exact !== exactKey) keys.exact = '';
        const [after, given] =
          await Promise.all([getPlane(layer, where, parameters, signal), isAll ? before : this.#getGiven(where, signal)]);
        signal.throwIfAborted();
        [this.#result, keys.result] = [{ source, before: given, after }, resultKey];
        if (layer === 'exact') keys.exact = exactKey;
        const words = `Preview${isAll ? '' : ' of the middle'} in ${Math.round(performance.now() - start)} ms`;
        this.#standing = layer === 'exact' ? ['Exact: as the command writes it', 'done'] : [words, canBeExact ? 'pending' : 'never'];
        this.#finish();
      };
      const isExact = canBeExact && (keys.exact === exactKey || this.#takesAll(part));
      if (keys.result === resultKey && element('error').hidden) this.#finish();
      else await (isExact ? fetchResult('exact', place) : fetchResult(source, part));
      return !canBeExact || isExact ? null : async () => {
        await pause(REST_MS);
        signal.throwIfAborted();
        element('status').textContent = 'Preview; the exact result is on its way…';
        await fetchResult('exact', place);
      };
    } finally {
      clearTimeout(early);
    }
  }

  /** @param {Place} place @param {AbortSignal} signal @returns {Promise<Given>} */
  async #getGiven(place, signal) {
    const { nodata } = this.#settings.options, { masked, padded } = this.#image;
    const hasHoles = (masked || padded || nodata !== '') && place.width * place.height <= MOST_PIXELS;
    const [plane, data] = await Promise.all([
      getPlane('original', place, {}, signal), hasHoles ? getPlane('data', place, { nodata }, signal) : null]);
    signal.throwIfAborted();
    return { ...plane, data: data?.values ?? null };
  }

  #finish() {
    this.repaint();
    showError(null);
    this.#report(...this.#standing);
    element('picture').dataset.drawn = String(++this.#drawn);
  }

  /** @param {string} text @param {string} exact */
  #report(text, exact) {
    element('status').textContent = text;
    element('status').dataset.exact = exact;
  }
}

// Makes the layers from the planes: before and after, what was removed, and the maps of the structure.

/** @import { Channels } from './channels.js' */
/** @import { Result } from './loader.js' */
/** @import { Settings } from './settings.js' */
/** @import { Stage } from './stage.js' */
/** @import { Description, Given, Painted, Plane } from './types.js' */

import { brief, checked, element, field } from './dom.js';
import { paintImage, paintMap, paintSigned, valuesAt } from './paint.js';

export class Display {
  #image;
  #stage;
  #channels;
  #settings;

  /** @type {{ before: Given, result: Result | null } | null} */
  #shown = null;

  /** A parameter's slider changes only the right side. @type {{ plane: Given, key: string, painted: Painted } | null} */
  #keptBefore = null;

  /** @param {Description} image @param {Stage} stage @param {Channels} channels @param {Settings} settings */
  constructor(image, stage, channels, settings) {
    this.#image = image;
    this.#stage = stage;
    this.#channels = channels;
    this.#settings = settings;
  }

  /** @param {Given} before @param {Result | null} result Null until the server has computed it. */
  show(before, result) {
    this.#shown = { before, result };
    const layer = checked('layer'), isPair = layer === 'split' || layer === 'apart';
    const plain = this.#paintBefore(before);

    // Where there is no result yet, the input shows faintly.
    const after = [{ ...plain, dim: true }, ...(result ? [this.#paintResult(layer, result)] : [])];
    const sides = /** @type {const} */ (['left', 'top', 'width', 'height']);
    if (sides.every(side => result?.after[side] === before[side])) after.shift();
    element('legend').hidden = layer !== 'residual' || !result;
    element('tint-row').hidden = !before.data;
    this.#stage.show(isPair ? [[plain], after] : [after], isPair ? ['Before', 'After'] : [this.#name(layer)]);
  }

  /** The values at a pixel of the slice in words, or null outside what is shown. @param {number[]} pixel */
  describe(pixel) {
    const given = this.#shown && valuesAt(this.#shown.before, pixel), result = this.#shown?.result;
    if (!given) return null;
    /** @param {number[]} values */
    const list = values => values.map(value => brief(value, 5)).join(' ');
    const after = result && valuesAt(result.after, pixel), before = (result && valuesAt(result.before, pixel)) ?? given;
    const layer = checked('layer');
    if (!after) return `before ${list(before)}`;
    if (layer === 'residual') return `before ${list(before)}, removed ${list(before.map((value, i) => value - after[i]))}`;
    return `before ${list(before)}, ${{ coherence: 'coherence', orientation: 'colour' }[layer] ?? 'after'} ${list(after)}`;
  }

  /** @param {string} layer */
  #name(layer) {
    const { channels, colour, size } = this.#image, { isAlone, names, selected } = this.#channels;
    if (layer === 'coherence') return 'Coherence: black 0, white 1';
    if (layer === 'residual') return channels === 1 || (colour && !isAlone) ? 'Removed' : `Removed from ${names[selected]}`;
    return `Orientation: ${size[2] > 1 && !this.#settings.keepsSlicesApart ? 'x red, y green, z blue' : 'along x red, along y cyan'}`;
  }

  /** @param {Given} plane */
  #paintBefore(plane) {
    const { looks } = this.#channels, key = JSON.stringify([looks, field('tint').checked]);
    if (this.#keptBefore?.plane !== plane || this.#keptBefore.key !== key)
      this.#keptBefore = { plane, key, painted: paintImage(plane, looks, field('tint').checked ? plane.data : null) };
    return this.#keptBefore.painted;
  }

  /** @param {string} layer @param {Result} result */
  #paintResult(layer, result) {
    if (layer === 'coherence') return paintMap(result.after, 0, 1);
    if (layer === 'orientation') return paintMap(result.after, 0, 255);
    if (layer === 'residual') return this.#paintRemoved(result);
    return paintImage(result.after, this.#channels.looks, field('tint').checked ? result.before.data : null);
  }

  /**
   * The input less the result, in deviations of each channel's noise; in the image's values where there is no noise.
   * @param {Result} result
   */
  #paintRemoved({ before, after }) {
    const { isAlone, selected } = this.#channels, channels = this.#image.colour && !isAlone ? [0, 1, 2] : [selected];
    const { columns, rows, samples, step } = before, values = new Float32Array(columns * rows * channels.length);
    const unit = channels.map(channel => Array.from({ length: rows }, (_, row) =>
      this.#settings.getDeviation(channel, before.timePoint, before.axis === 'z' ? before.slice : before.top + row * step)));
    const hasNoise = unit.some(deviations => deviations.some(Boolean));
    let sum = 0, count = 0;
    channels.forEach((channel, k) => {
      for (let pixel = 0, from = before.channels.indexOf(channel); pixel < columns * rows; pixel++, from += samples) {
        const value = (before.values[from] - after.values[from]) / (unit[k][Math.floor(pixel / columns)] || 1);
        values[pixel * channels.length + k] = value;
        if (!Number.isFinite(value) || before.data?.[pixel] === 0) continue;
        sum += value * value;
        count++;
      }
    });
    const rms = Math.sqrt(sum / Math.max(1, count)), most = Number(field('removed-scale').value) * (hasNoise ? 1 : rms || 1);
    const deviation = Math.sqrt(unit.flat().reduce((total, one) => total + one * one, 0) / channels.length / rows);
    this.#showLegend(most, rms, hasNoise ? deviation : 0, channels.length === 3);

    /** @type {Plane} */
    const plane = { ...after, values, samples: channels.length };
    return channels.length === 3 ? paintMap(plane, -most, most) : paintSigned(plane, most);
  }

  /** @param {number} most @param {number} rms @param {number} deviation @param {boolean} isColour */
  #showLegend(most, rms, deviation, isColour) {
    const sign = deviation ? ' σ' : '';
    element('legend').classList.toggle('colour', isColour);
    element('legend-low').textContent = `−${brief(most, 2)}${sign}`;
    element('legend-high').textContent = `+${brief(most, 2)}${sign}`;
    element('legend-note').textContent = deviation
      ? `Noise σ = ${`${brief(deviation, 3)} ${this.#image.valueUnit ?? ''}`.trim()}. Removed here: ${rms.toFixed(2)} σ`
      : `No noise was found. Removed here: ${brief(rms, 3)}`;
  }
}

// The channels: their names, colours and windows, and which of them are shown.

/** @import { Description } from './types.js' */
/** @import { Look } from './paint.js' */

import { check, element, field, make } from './dom.js';
import { remember, rememberFields } from './memory.js';

// Green and magenta come first, since nearly everyone can tell those apart.
const COLOURS = ['#00ff00', '#ff00ff', '#00ffff', '#ffff00', '#ff0000', '#0000ff', '#ff8000'];
const RGB = [['Red', '#ff0000'], ['Green', '#00ff00'], ['Blue', '#0000ff']], WHITE = '#ffffff';

// More channels than this add up to white, even in the colours that their file gives.
const MOST_COLOURED = 16;

export class Channels {
  #image;
  #onChange;

  /** A window is null until the first picture gives one. @type {{ shown: boolean, colour: string, window: number[] | null }[]} */
  #all;

  /** The channel whose window the controls show. */
  selected = 0;

  /** @type {string[]} */
  names;

  /** @param {Description} image @param {() => void} onChange */
  constructor(image, onChange) {
    this.#image = image;
    this.#onChange = onChange;
    const indices = [...Array(image.channels).keys()], { labels, colour } = image;
    this.names = indices.map(i => labels[i]?.name || (colour ? RGB[i]?.[0] : '') || `Channel ${i}`);
    this.#all = indices.map(i => ({
      shown: this.#areFew || i === 0 || (Boolean(labels[i]?.colour) && image.channels <= MOST_COLOURED),

      // A black channel could not be seen.
      colour: (colour ? RGB[i]?.[1] : labels[i]?.colour?.replace('#000000', ''))
        || (image.channels === 1 || (i === 0 && !this.#areFew) ? WHITE : COLOURS[i % COLOURS.length]),
      window: null,
    }));
    const earlier = remember('channels', () => ({ all: this.#all, selected: this.selected }));
    if (earlier) [this.#all, this.selected] = [earlier.all, earlier.selected];
    rememberFields('alone');
    element('channel-section').hidden = image.channels === 1 && this.#all[0].colour === WHITE;
    element('channels').append(...indices.map(i => this.#makeRow(i)));
    element('alone').onchange = onChange;
    check('channel', this.selected);
  }

  get #areFew() {
    return this.#image.channels <= COLOURS.length;
  }

  /** The channels to fetch. A few are all fetched, so that switching them is immediate. */
  get wanted() {
    return [...this.#all.keys()].filter(i => this.#areFew || this.#all[i].shown || i === this.selected);
  }

  /** The channels that share the selected one's window: in a colour picture all, since it would else change its hues. */
  get linked() {
    return this.#image.colour ? [...this.#all.keys()] : [this.selected];
  }

  get isAlone() {
    return field('alone').checked;
  }

  /** @returns {Look[]} */
  get looks() {
    return this.#all.flatMap(({ shown, colour, window }, channel) =>
      window && (this.isAlone ? channel === this.selected : shown) ? [{ channel, colour: this.isAlone ? WHITE : colour, window }] : []);
  }

  /** @param {number} channel */
  getColour(channel) {
    return this.#all[channel].colour;
  }

  /** What is black, and what is brightest. */
  getWindow(channel = this.selected) {
    return this.#all[channel].window;
  }

  /** @param {number[]} window */
  setWindow(window, channels = this.linked) {
    for (const channel of channels) this.#all[channel].window = window;
  }

  /** @param {number} channel */
  select(channel) {
    this.selected = channel % this.#image.channels;
    check('channel', this.selected);
    this.#onChange();
  }

  /** @param {number} index */
  #makeRow(index) {
    const channel = this.#all[index], name = this.names[index], row = make('div', { className: 'channel' });
    const shown = make('input', { type: 'checkbox', checked: channel.shown, ariaLabel: `Show ${name}` });
    const colour = make('input', { type: 'color', value: channel.colour, ariaLabel: `Colour of ${name}`, disabled: this.#image.colour });
    const label = make('label', { title: name });
    label.append(make('input', { type: 'radio', name: 'channel', value: String(index), onchange: () => this.select(index) }), name);
    shown.onchange = colour.oninput = () => {
      [channel.shown, channel.colour] = [shown.checked, colour.value];
      this.#onChange();
    };
    row.append(shown, colour, label);
    return row;
  }
}

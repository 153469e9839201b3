// The command and the Python call that give what is shown, and the run on the whole image.

/** @import { Settings } from './settings.js' */
/** @import { Parameters } from './types.js' */

import { getJson } from './api.js';
import { check, checked, element, field, make } from './dom.js';
import { remember } from './memory.js';

/** @typedef {{ state: string, fraction?: number, name?: string, message?: string }} Status */

export class Job {
  #settings;
  #timer = 0;
  #asked = 0;
  #offered = 0;

  /** The parameters with which the last run was started, as text. */
  #started = '';

  /** @param {Settings} settings */
  constructor(settings) {
    this.#settings = settings;
    this.#started = remember('job', () => this.#started) ?? '';
    check('language', remember('language', () => checked('language')) ?? 'command');
    element('languages').onchange = () => this.#showLanguage();
    element('run').onclick = () => {
      this.#started = JSON.stringify(settings.parameters);
      this.#ask('POST', settings.parameters);
    };
    element('cancel').onclick = () => this.#ask('DELETE');
    element('copy').onclick = () => this.#copy();
    this.#showLanguage();

    // A run goes on through a reload.
    if (this.#started) settings.whenChosen().then(() => this.#ask('GET'), () => {});
  }

  get #isCurrent() {
    return this.#started === JSON.stringify(this.#settings.parameters);
  }

  /** Shows the command for the present parameters. A download that was made with others is withdrawn. */
  async update() {
    const own = ++this.#offered;
    if (!element('download').hidden && !this.#isCurrent) {
      this.#started = '';
      this.#show({ state: 'idle' });
    }

    // The preview reports what is wrong with the parameters; a command for other ones would only mislead.
    element('command').ariaBusy = 'true';

    /** @type {{ command: string, python: string }} */
    const { command, python } =
      await this.#settings.whenChosen().then(parameters => getJson('command', parameters)).catch(() => ({ command: '', python: '' }));
    if (own !== this.#offered) return;

    // A line may break between options, but not inside one.
    const parts = command.split(/ (?=--)/).map(text => make('span', { textContent: text }));
    element('command').replaceChildren(...parts.flatMap((part, index) => (index ? [' ', part] : [part])));
    element('python').textContent = python;
    element('command').ariaBusy = 'false';
    field('copy').disabled = field('run').disabled = !command;
  }

  #showLanguage() {
    for (const language of ['command', 'python']) element(language).hidden = checked('language') !== language;
  }

  async #copy() {
    const code = element(checked('language')), what = code.id === 'python' ? 'The Python call' : 'The command';
    getSelection()?.selectAllChildren(code);
    element('job-note').textContent = await navigator.clipboard.writeText(code.textContent ?? '')
      .then(() => `${what} is copied.`, () => `${what} is selected; copy it with the keyboard.`);
  }

  /** @param {string} method @param {Parameters} parameters */
  async #ask(method, parameters = {}) {
    clearTimeout(this.#timer);
    const own = ++this.#asked;

    /** @type {Status} */
    const status = await getJson('job', parameters, { method }).catch(error => ({ state: 'failed', message: error.message }));

    // A report of progress can arrive after the answer to Cancel.
    if (own !== this.#asked) return;
    this.#show(status);
    if (status.state === 'running') this.#timer = setTimeout(() => this.#ask('GET'), 150);
  }

  /** @param {Status} status */
  #show({ state, fraction, name, message }) {
    const buttons = ['run', 'cancel', 'download'].map(element), focused = buttons.some(button => button === document.activeElement);
    element('run').hidden = state === 'running' || state === 'done';
    element('progress').hidden = element('cancel').hidden = state !== 'running';
    element('download').hidden = state !== 'done';
    element('progress').setAttribute('value', String(fraction ?? 0));

    // The three take each other's place, for the keyboard too.
    if (focused) buttons.find(button => !button.hidden)?.focus();
    const stale = this.#isCurrent ? '' : ', with the parameters that it was started with';
    element('job-note').textContent = { done: `${name} is ready${stale}. ${message}`, failed: `It failed: ${message}` }[state] ?? '';
  }
}

// The equivalent command, and the run on the whole image.

import { element, getJson } from './api.js?token=TOKEN';

export class Job {
  #getParameters;
  #running = null;
  #timer;
  #asked = 0;

  constructor(getParameters) {
    this.#getParameters = getParameters;
    element('run').onclick = () => {
      this.#running = getParameters();
      this.#ask('POST', this.#running);
    };
    element('cancel').onclick = () => this.#ask('DELETE');
    element('copy').onclick = async () => {
      getSelection().selectAllChildren(element('command'));
      await navigator.clipboard.writeText(element('command').textContent).then(
        () => (element('job-note').textContent = 'The command is copied.'),
        () => (element('job-note').textContent = 'The command is selected; copy it with the keyboard.'));
    };
  }

  /** Shows the command for the present parameters. A download that was made with others is withdrawn. */
  async update() {
    const parameters = this.#getParameters();
    if (!element('download').hidden && parameters !== this.#running) this.#show({ state: 'idle' });

    // The preview reports what is wrong with the parameters; a command for other ones would only mislead.
    element('command').ariaBusy = 'true';
    const { command } = await getJson('command', parameters).catch(() => ({ command: '' }));
    if (parameters !== this.#getParameters()) return;

    // A line may break between options, but not inside one.
    const parts = command.split(/ (?=--)/).map(text => Object.assign(document.createElement('span'), { textContent: text }));
    element('command').replaceChildren(...parts.flatMap((part, index) => (index ? [' ', part] : [part])));
    element('command').ariaBusy = 'false';
    element('copy').disabled = element('run').disabled = !command;
  }

  async #ask(method, parameters) {
    clearTimeout(this.#timer);
    const own = ++this.#asked;
    try {
      const status = await getJson('job', parameters, { method });

      // A report of progress can arrive after the answer to Cancel.
      if (own !== this.#asked) return;
      this.#show(status);
      if (status.state === 'running') this.#timer = setTimeout(() => this.#ask('GET'), 150);
    } catch (error) {
      this.#show({ state: 'failed', message: error.message });
    }
  }

  #show({ state, fraction, name, message }) {
    const buttons = ['run', 'cancel', 'download'].map(element), focused = buttons.includes(document.activeElement);
    element('run').hidden = state === 'running' || state === 'done';
    element('progress').hidden = element('cancel').hidden = state !== 'running';
    element('download').hidden = state !== 'done';
    element('progress').value = fraction ?? 0;

    // The three take each other's place, for the keyboard too.
    if (focused) buttons.find(button => !button.hidden).focus();
    const stale = this.#running === this.#getParameters() ? '' : ', with the parameters that it was started with';
    element('job-note').textContent = { done: `${name} is ready${stale}. ${message}`, failed: `It failed: ${message}` }[state] ?? '';
  }
}

// The equivalent command, and the run on the whole image.

import { element, getJson, showError } from './api.js?token=TOKEN';

export class Job {
  #getParameters;
  #running = null;
  #timer;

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
    const { command } = await getJson('command', parameters);
    if (parameters !== this.#getParameters()) return;

    // A line may break between options, but not inside one.
    const parts = command.split(/ (?=--)/).map(text => Object.assign(document.createElement('span'), { textContent: text }));
    element('command').replaceChildren(...parts.flatMap((part, index) => (index ? [' ', part] : [part])));
  }

  async #ask(method, parameters) {
    clearTimeout(this.#timer);
    try {
      const status = await getJson('job', parameters, { method });
      this.#show(status);
      if (status.state === 'running') this.#timer = setTimeout(() => this.#ask('GET'), 150);
    } catch (error) {
      showError(error);
    }
  }

  #show({ state, fraction, name, message }) {
    element('run').hidden = state === 'running' || state === 'done';
    element('progress').hidden = element('cancel').hidden = state !== 'running';
    element('download').hidden = state !== 'done';
    element('progress').value = fraction ?? 0;
    const stale = this.#running === this.#getParameters() ? '' : ', with the parameters that it was started with';
    element('job-note').textContent = state === 'done' ? `${name} is ready${stale}. ${message}` : state === 'failed' ? `It failed: ${message}` : '';
  }
}

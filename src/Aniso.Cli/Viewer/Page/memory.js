// Carries the view and the settings over a reload. They belong to this tab and this run of the viewer.

import { token } from './api.js';
import { field } from './dom.js';

/** @type {Record<string, () => unknown>} */
const parts = {};
const earlier = read();

function read() {
  try {
    const stored = JSON.parse(sessionStorage.getItem('view') ?? '{}');
    return stored.token === token ? stored : {};
  } catch {
    // A browser that is set to store nothing starts afresh.
    return {};
  }
}

addEventListener('pagehide', () => {
  const present = Object.fromEntries(Object.entries(parts).map(([name, get]) => [name, get()]));
  sessionStorage.setItem('view', JSON.stringify({ ...earlier, ...present, token }));
});

/**
 * Keeps a part of the page's state, and gives what it was before the reload.
 * @template State
 * @param {string} name @param {() => State} get
 * @returns {State | undefined}
 */
export function remember(name, get) {
  parts[name] = get;
  return earlier[name];
}

/** Keeps the state of checkboxes and lists. @param {string[]} ids */
export function rememberFields(...ids) {
  for (const control of ids.map(field)) {
    const state = remember(control.id, () => ({ checked: control.checked, value: control.value }));
    Object.assign(control, state);
  }
}

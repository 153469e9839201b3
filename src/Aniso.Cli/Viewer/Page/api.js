// Talks to the tool that serves this page.

const token = new URLSearchParams(location.search).get('token');

export const element = id => document.getElementById(id);

/** A number to a few digits, for people. */
export const brief = (value, digits = 4) => String(Number(value.toPrecision(digits)));

/** Shows an error in words, or hides the last one. */
export function showError(error) {
  if (error?.name === 'AbortError') return;
  element('error').hidden = !error;
  element('error').textContent = error?.message ?? '';
}

async function request(route, parameters, init) {
  let response;
  try {
    response = await fetch(`api/${route}?${new URLSearchParams({ ...parameters, token })}`, init);
  } catch (error) {
    throw error.name === 'AbortError' ? error : new Error('The viewer has stopped. Start aniso view again.');
  }
  if (response.status === 409) throw new DOMException('A newer request took its place.', 'AbortError');
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const getJson = async (route, parameters = {}, init = {}) => (await request(route, parameters, init)).json();

/** A rectangle of a slice, with its values. */
export async function getPlane(layer, where, parameters, signal) {
  const values = new Float32Array(await (await request('plane', { layer, ...where, ...parameters }, { signal })).arrayBuffer());
  const columns = Math.ceil(where.width / where.step), rows = Math.ceil(where.height / where.step);
  return { ...where, values, columns, rows, channels: values.length / columns / rows };
}

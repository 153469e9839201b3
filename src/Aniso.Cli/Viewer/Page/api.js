// Talks to the tool that serves this page.

const token = new URLSearchParams(location.search).get('token');

export const element = id => document.getElementById(id);

/** A number to a few digits, for people. */
export const brief = (value, digits = 4) => short(Number(value.toPrecision(digits)));

/** A number with all its digits, and with an exponent in place of many leading zeros. */
export const short = value => (value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : String(value));

/** Shows an error in words, or hides the last one. */
export function showError(error) {
  if (error?.name === 'AbortError') return;
  element('error').hidden = !error;
  element('error').textContent = error?.message ?? '';
}

async function request(route, parameters, init, mayRepeat = true) {
  let response;
  try {
    response = await fetch(`api/${route}?${new URLSearchParams({ ...parameters, token })}`, init);
  } catch (error) {
    throw error.name === 'AbortError' ? error : new Error('The viewer has stopped. Start aniso view again.');
  }

  // A request that was given up can reach the server late, and cancel the one that is still wanted.
  if (response.status === 409 && mayRepeat) return request(route, parameters, init, false);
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

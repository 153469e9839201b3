// Talks to the tool that serves this page.

/** @import { Parameters, Place, Plane } from './types.js' */

export const token = new URLSearchParams(location.search).get('token') ?? '';

/** @param {string} route @param {object} parameters @param {RequestInit} init @returns {Promise<Response>} */
async function request(route, parameters, init, mayRepeat = true) {
  const query = new URLSearchParams(Object.entries({ ...parameters, token }).map(([name, value]) => [name, String(value)]));
  const response = await fetch(`api/${route}?${query}`, init).catch(error => {
    throw error.name === 'AbortError' ? error : new Error('The viewer has stopped. Start aniso view again.');
  });

  // A request that was given up can reach the server late, and cancel the one that is still wanted.
  if (response.status === 409 && mayRepeat) return request(route, parameters, init, false);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {string} route @param {Parameters} parameters @param {RequestInit} init */
export const getJson = async (route, parameters = {}, init = {}) => (await request(route, parameters, init)).json();

/**
 * A rectangle of a slice, with its values.
 * @param {string} layer @param {Place} place @param {Parameters} parameters @param {AbortSignal} signal
 * @returns {Promise<Plane>}
 */
export async function getPlane(layer, place, parameters, signal) {
  const values = new Float32Array(await (await request('plane', { layer, ...place, ...parameters }, { signal })).arrayBuffer());
  const columns = Math.ceil(place.width / place.step), rows = Math.ceil(place.height / place.step);
  return { ...place, values, columns, rows, samples: values.length / columns / rows };
}

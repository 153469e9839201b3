// Lays a slice on the screen as radiologists expect, where the file says how the image lies in the body. Coordinates are LPS.

/** @import { Description, Frame } from './types.js' */

import { brief, unitSign } from './dom.js';

const LETTERS = ['RL', 'AP', 'IS'], PLANES = ['Sagittal', 'Coronal', 'Axial'];
const ORDERS = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

// An edge that is turned by more than 15° towards another direction gets that letter too.
const OBLIQUE = Math.sin(Math.PI / 12);

/** The body's axis that is nearest to each of the image's. @param {number[]} directions */
function match(directions) {
  /** @param {number[]} order */
  const fit = order => order.reduce((sum, body, axis) => sum + directions[3 * axis + body] ** 2, 0);
  return ORDERS.reduce((best, order) => (fit(order) > fit(best) ? order : best));
}

/** @param {number[]} vector */
const spell = vector => [0, 1, 2].filter(body => Math.abs(vector[body]) > OBLIQUE)
  .sort((a, b) => Math.abs(vector[b]) - Math.abs(vector[a])).map(body => LETTERS[body][vector[body] > 0 ? 1 : 0]).join('');

/** What a cut across each axis is called. @param {Description} image */
export const nameCuts = image => (image.directions ? match(image.directions).map(body => PLANES[body]) : ['yz', 'xz', 'xy']);

/**
 * The axial cut, unless the slices are thick or must come from the disk: then the cut in which they are stored.
 * @param {Description} image
 */
export function chooseFirstAxis(image) {
  const axial = nameCuts(image).indexOf('Axial'), isEven = Math.max(...image.spacing) < 1.5 * image.finest;
  return axial >= 0 && isEven && image.held && Math.min(...image.size) > 8 ? axial : 2;
}

/**
 * @param {Description} image
 * @param {number} axis The axis across which the slice is cut.
 * @param {boolean} neurological Whether the patient's left is on the left.
 * @returns {Frame}
 */
export function getFrame(image, axis, neurological) {
  const axes = [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2], { directions } = image;
  const size = axes.map(own => image.size[own]), lengths = axes.map(own => image.spacing[own] / image.finest);

  // Slices are stacked upwards, as in a scanner.
  if (!directions) return { axes, size, pixel: [lengths[0], axis === 2 ? lengths[1] : -lengths[1]], swapped: false, edges: [] };

  // Rightwards lies the patient's left, or the back in a sagittal cut. Downwards lie the feet, or the back in an axial cut.
  const bodies = match(directions), wanted = [neurological ? -1 : 1, 1, -1], swapped = bodies[axes[0]] > bodies[axes[1]];
  const signs = axes.map(own => (directions[3 * own + bodies[own]] < 0 ? -1 : 1) * wanted[bodies[own]]);
  const edges = (swapped ? [1, 0] : [0, 1]).flatMap(
    i => [-1, 1].map(end => spell(directions.slice(3 * axes[i], 3 * axes[i] + 3).map(part => part * signs[i] * end))));
  return { axes, size, pixel: lengths.map((length, i) => length * signs[i]), swapped, edges };
}

/** Where a pixel lies in the body, as "L 12.5, P 30, S 4 mm". @param {Description} image @param {number[]} pixel */
export function locate({ directions, origin, spacing, unit }, pixel) {
  if (!directions || !origin) return '';
  const point = origin.map((start, body) => pixel.reduce((sum, at, axis) => sum + at * spacing[axis] * directions[3 * axis + body], start));
  const words = point.map((length, body) => `${LETTERS[body][length < 0 ? 0 : 1]} ${brief(Number(Math.abs(length).toFixed(6)))}`);
  return `${words.join(', ')} ${unitSign(unit)}`.trim();
}

// The shapes of what the server sends, and of what the parts of the page hand to each other. Only the type checker reads this file.

/** @typedef {Record<string, string | number | boolean>} Parameters */

/**
 * @typedef {object} Description The image.
 * @property {string} name
 * @property {number[]} size
 * @property {number[]} spacing
 * @property {number} finest
 * @property {string | null} unit
 * @property {number[] | null} origin
 * @property {number[] | null} directions Where x, y and z point in LPS; null unless the image shows a body.
 * @property {string} type
 * @property {string | null} valueUnit
 * @property {number} channels
 * @property {boolean} colour
 * @property {{ name: string | null, colour: string | null }[]} labels
 * @property {number} timePoints
 * @property {number | null} timeStep
 * @property {string | null} timeUnit
 * @property {boolean} masked
 * @property {boolean} padded
 * @property {boolean} held Whether it is in memory.
 * @property {number} mostPreviewed
 * @property {number} mostExact
 * @property {Parameters} start The options of denoise on the command line.
 * @property {{ name: string, lambda: boolean, exponent: boolean }[]} methods
 */

/**
 * @typedef {{ time: number, lambda: number, sigma: number, rho: number, exponent: number, alpha: number, patches: number }} Numbers
 * @typedef {Numbers & { method: string, adimensionize: boolean, model: boolean }} Diffusion
 */

/**
 * @typedef {object} Choice What the denoiser found.
 * @property {number} noise
 * @property {string} noiseInWords
 * @property {number[]} deviations For each channel of each part that is filtered on its own.
 * @property {number} finestFiltered
 * @property {string} suggestions
 * @property {Diffusion} automatic
 */

/**
 * @typedef {{ left: number, top: number, width: number, height: number, step: number }} Rectangle
 * @typedef {{ axis: string, slice: number, timePoint: number, channels: number[] }} Cut
 * @typedef {Cut & Rectangle} Place
 * @typedef {Place & { values: Float32Array, columns: number, rows: number, samples: number }} Plane
 * @typedef {Plane & { data: Float32Array | null }} Given The input, and where it has data if that is not everywhere.
 * @typedef {Rectangle & { canvas: OffscreenCanvas, dim?: boolean }} Painted
 */

/**
 * @typedef {object} Frame How a slice lies on the screen.
 * @property {number[]} axes The image's axes along the slice's columns and rows.
 * @property {number[]} size The slice's columns and rows.
 * @property {number[]} pixel A pixel's size along those at a zoom of 1; negative where the axis points left or up.
 * @property {boolean} swapped Whether the first axis is upright on the screen.
 * @property {string[]} edges The directions in the body at the left, right, top and bottom; empty without an orientation.
 */

export {};

"""The denoiser, which chooses its own parameters."""

from collections.abc import MutableMapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._files import Path
from ._inputs import Array, HasShape
from ._library import Progress
from ._running import measure, run


def denoise(
    image: Array, *, strength: float | None = None, noise: float | None = None, noise_model: str | None = None,
    diffusion_only: bool = False, rician: bool = False, hot_pixels: bool = False, along_time: bool = False,
    spacing: float | Sequence[float] | None = None, channel_axis: int | None = None, axes: str | None = None,
    mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, type: DTypeLike = None,
    out: NDArray[Any] | None = None, threads: int | None = None, memory: int | str | None = None, scratch: Path | None = None,
    progress: Progress | None = None, report: MutableMapping[str, Any] | None = None,
) -> Array:
    """Remove noise and keep edges, choosing every parameter from the image.

    Parameters
    ----------
    image : ndarray, Image, Dask array or xarray DataArray
        Integers or floats, with the axes (y, x), (z, y, x) or (t, z, y, x), and channels along `channel_axis`. It is never changed.
    strength : float, default 1
        A factor on the chosen time, lambda and patch stage. Raising it removes more noise, and more detail.
    noise : float, optional
        The noise's standard deviation, in the image's values. By default it is estimated.
    noise_model : str, optional
        The noise in each channel and time point, such as "sd=190;sd=4" or "photons=0.4,9". By default it is measured.
    diffusion_only : bool
        Leave out the patch stage, and search for the best diffusion instead.
    rician : bool
        Remove the brightening that noise causes in magnitude MRI.
    hot_pixels : bool
        First replace single pixels that stand far out from their neighbours.
    along_time : bool
        Smooth a time series along time too.
    spacing : float or sequence of float, optional
        The pixel size along each spatial axis, in the array's order. An `Image` or a DataArray brings its own.
    channel_axis : int, optional
        The axis that holds colours or channels.
    axes : str, optional
        A letter out of ``tzyxc`` for each axis, where the order is another: "tyx" is a film, "tczyx" an OME stack.
    mask : array, optional
        False or 0 where there is no data. Those pixels, like NaN and infinite ones, keep their value and affect nothing.
        It is broadcast to the image's shape without the channels.
    nodata : float, optional
        Leave out the pixels that have this value, such as the 0 around a skull-stripped brain.
    slices : bool
        Treat each slice of a volume as a 2D image.
    type : dtype, optional
        The result's type. Values are never rescaled; those that do not fit are clipped, with a warning.
    out : ndarray, optional
        Takes the result, in its own type, and is returned. It may be the image itself.
    threads : int, optional
        The most threads: by default one for each core, or one for each Dask chunk. The result is the same for any number.
    memory : int or str, optional
        The most working memory beyond the arrays, in bytes or as "512M". A larger job is streamed through working files.
    scratch : str or path, optional
        The folder for those files.
    progress : callable or tqdm bar, optional
        Is called, on the calling thread, with the fraction that is done. An exception from it stops the run.
    report : dict, optional
        Is filled with the run's "parameters", "steps", "seconds", "notes" and more. `filter` takes those parameters as keywords.

    Returns
    -------
    array
        Of the input's kind, shape and dtype. For a Dask array it is lazy: only the sample for the choice is computed at once.

    Raises
    ------
    ValueError
        An option is wrong. The message names it.
    MemoryError
        There is too little memory, even for streaming.

    See Also
    --------
    choose : The parameters alone.
    """
    result: Array = run("denoise", dict(locals()))
    return result


def choose(
    image: HasShape, *, strength: float | None = None, noise: float | None = None, noise_model: str | None = None,
    diffusion_only: bool = False, rician: bool = False, hot_pixels: bool = False, along_time: bool = False,
    spacing: float | Sequence[float] | None = None, channel_axis: int | None = None, axes: str | None = None,
    mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, threads: int | None = None,
) -> dict[str, Any]:
    """Find the parameters that `denoise` would use, without filtering. It reads a sample of the image.

    Parameters
    ----------
    image, strength, noise, noise_model, diffusion_only, rician, hot_pixels, along_time
        As for `denoise`.
    spacing, channel_axis, axes, mask, nodata, slices, threads
        As for `denoise`.

    Returns
    -------
    dict
        Keywords with which `filter` gives the denoiser's result to the bit, given the same `spacing`, `channel_axis`, `axes` and `mask`.

    Examples
    --------
    >>> parameters = aniso.choose(stacks[0], spacing=spacing)
    >>> clean = [aniso.filter(stack, spacing=spacing, **parameters) for stack in stacks]
    """
    return dict(measure(dict(locals()))[1]["parameters"])


def estimate_noise(
    image: HasShape, *, rician: bool = False, spacing: float | Sequence[float] | None = None, channel_axis: int | None = None,
    axes: str | None = None, mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, threads: int | None = None,
) -> float | NDArray[np.float64]:
    """Estimate the standard deviation of the noise, as `denoise` does.

    Parameters
    ----------
    image, rician, spacing, channel_axis, axes, mask, nodata, slices, threads
        As for `denoise`.

    Returns
    -------
    float or ndarray
        In the image's values: the root mean square over pixels and time points. An image with a channel axis gets one for each channel.
    """
    source, message = measure(dict(locals()))
    return np.array(message["noise"], np.float64) if "c" in source.axes else float(message["noise"][0])

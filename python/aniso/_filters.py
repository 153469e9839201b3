"""The filters that take their parameters from the caller. None stands for the engine's default."""

from collections.abc import MutableMapping, Sequence
from typing import Any

from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._files import Path
from ._inputs import Array
from ._library import Progress
from ._running import run


def filter(
    image: Array, *, method: str | None = None, time: float | None = None, lambda_: float | None = None, sigma: float | None = None,
    rho: float | None = None, exponent: float | None = None, alpha: float | None = None, no_adimensionize: bool = False,
    steps_per_update: int | None = None, step_ratio: float | None = None, itk5_smoothing: bool = False,
    coherence_threshold: float | None = None, coherence_fraction: float | None = None, scheme: str | None = None,
    step: float | None = None, trace_only: bool = False, guide: str | None = None, patches: float | None = None,
    noise_model: str | None = None, rician: bool = False, hot_pixels: bool = False, along_time: bool = False,
    frames: MutableMapping[float, Any] | None = None,
    spacing: float | Sequence[float] | None = None, channel_axis: int | None = None, axes: str | None = None,
    mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, type: DTypeLike = None,
    out: NDArray[Any] | None = None, threads: int | None = None, memory: int | str | None = None, scratch: Path | None = None,
    progress: Progress | None = None, report: MutableMapping[str, Any] | None = None,
) -> Array:
    """Apply nonlinear tensor diffusion. An option that the method or scheme would ignore is refused.

    Parameters
    ----------
    image : ndarray, Image, Dask array or xarray DataArray
        As for `denoise`. A Dask array needs `no_adimensionize`.
    method : str, default "ceed"
        "ceed" and "eed" remove noise and keep edges; "ced" and "cced" close gaps in lines and sheets; "hybrid" is for filaments.
        A wrong name brings the list of all.
    time : float, default 1
        How long to diffuse. Raising it smooths more.
    lambda_ : float, default 0.05
        How strong an edge or line must be to count, as a share of the strongest. Raising it keeps fewer.
    sigma : float, default 0.5
        The noise scale, in pixels. Raising it overlooks stronger noise and finer detail.
    rho : float, default 2
        The feature scale, in pixels. Raising it averages direction over a wider area and bridges longer gaps.
    exponent : float, default 2
        Raising it makes the switch at lambda sharper.
    alpha : float, default 0.01
        The least diffusivity. Raising it blurs edges more.
    no_adimensionize : bool
        Take lengths and time in the spacing's unit, and lambda as a squared gradient.
    steps_per_update : int, default 5
        The most steps of "lbr" between tensor updates. Raising it is faster and follows the image less closely.
    step_ratio : float, default 0.7
        The step of "lbr" as a share of the longest stable one, up to 1.
    itk5_smoothing : bool
        Smooth by rho along x only, as ITK 5 did by mistake.
    coherence_threshold : float, optional
        For "weickert-ced" and "hybrid", in place of lambda: below this kappa (see `structure_tensor`) diffusion is isotropic.
    coherence_fraction : float, default 1
        Raising it makes diffusion along lines set in more steeply at that threshold.
    scheme : {"lbr", "central", "sobel", "scharr", "kroon"}, default "lbr"
        "lbr" is always stable; the others are kernel schemes, for 2D images with square pixels.
    step : float, default 0.125
        A kernel scheme's step. Raising it is faster and blows up sooner.
    trace_only : bool
        Leave the derivatives of the tensor out of a kernel scheme.
    guide : {"channels", "luminance"}, default "channels"
        What a colour image's structure is taken from.
    patches : float, default 0
        The strength of the denoiser's patch stage, which needs a noise model. 1 gives the least error.
    noise_model : str, optional
        As for `denoise`; "auto" measures it.
    rician, hot_pixels, along_time
        As for `denoise`. The first two need a noise model.
    frames : dict, optional
        Its keys are earlier times, as in ``dict.fromkeys([1, 5])``. Each gets the image at that time as its value.
    spacing, channel_axis, axes, mask, nodata, slices, type, out, threads, memory, scratch, progress, report
        As for `denoise`.

    Returns
    -------
    array
        Of the input's kind, shape and dtype. For a Dask array it is lazy.
    """
    result: Array = run("filter", dict(locals()))
    return result


def perona_malik(
    image: Array, *, kappa: float | str | None = None, region: Sequence[slice] | None = None, itk_conductance: float | None = None,
    diffusivity: str | None = None, variant: str | None = None, time: float | None = None, iterations: int | None = None,
    step: float | None = None, no_adimensionize: bool = False, frames: MutableMapping[float, Any] | None = None,
    spacing: float | Sequence[float] | None = None, channel_axis: int | None = None, axes: str | None = None,
    mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, type: DTypeLike = None,
    out: NDArray[Any] | None = None, threads: int | None = None, memory: int | str | None = None, scratch: Path | None = None,
    progress: Progress | None = None, report: MutableMapping[str, Any] | None = None,
) -> Array:
    """Apply diffusion that is the same in all directions, and slower at edges.

    Parameters
    ----------
    image : ndarray, Image or xarray DataArray
        As for `denoise`. A Dask array is computed whole.
    kappa : float or {"canny", "mad", "morphological"}, optional
        The gradient that counts as an edge, or how to estimate it, which is the default. Raising it smooths over stronger edges.
    region : tuple of slices, optional
        Estimate kappa from these pixels only: a slice for each spatial axis, as in ``np.s_[:40, 10:50]``.
    itk_conductance : float, optional
        In place of kappa: the conductance of ITK, SimpleITK and 3D Slicer, with their results.
    diffusivity : {"exponential", "rational", "charbonnier", "tukey"}, default "exponential"
        How diffusion falls off as the gradient grows.
    variant : {"full", "axis", "curvature"}, default "full"
        "full" is as ITK's gradient filter, "axis" as MedPy, and "curvature" as ITK's curvature filter.
    time : float, optional
        How long to diffuse.
    iterations : int, default 10
        In place of a time: the number of steps.
    step : float, optional
        By default half the stable limit. An unstable one is refused.
    no_adimensionize : bool
        Take kappa, step and time in the spacing's unit, not in pixels.
    frames
        As for `filter`.
    spacing, channel_axis, axes, mask, nodata, slices, type, out, threads, memory, scratch, progress, report
        As for `denoise`. The report's parameters hold the kappa that was estimated.

    Returns
    -------
    array
        Of the input's kind, shape and dtype.
    """
    result: Array = run("perona_malik", dict(locals()))
    return result


def linear(
    image: Array, tensors: ArrayLike, *, time: float | None = None, max_steps: int | None = None, step_ratio: float | None = None,
    frames: MutableMapping[float, Any] | None = None,
    spacing: float | Sequence[float] | None = None, channel_axis: int | None = None, axes: str | None = None,
    mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, type: DTypeLike = None,
    out: NDArray[Any] | None = None, threads: int | None = None, memory: int | str | None = None, scratch: Path | None = None,
    progress: Progress | None = None, report: MutableMapping[str, Any] | None = None,
) -> Array:
    """Diffuse along a given tensor field, in the spacing's unit.

    Parameters
    ----------
    image : ndarray, Image or xarray DataArray
        As for `denoise`. A Dask array is computed whole.
    tensors : array
        A positive definite tensor for each pixel, along a last axis: xx xy yy, or xx xy xz yy yz zz. x is the image's last spatial axis.
    time : float, default 1
        How long to diffuse: a point spreads with the covariance 2 · time · tensor.
    max_steps : int, optional
        Stop after this many steps. The report's "time_reached" tells how far they got.
    step_ratio : float, default 0.7
        The step as a share of the longest stable one, up to 1.
    frames
        As for `filter`.
    spacing, channel_axis, axes, mask, nodata, slices, type, out, threads, memory, scratch, progress, report
        As for `denoise`.

    Returns
    -------
    array
        Of the input's kind, shape and dtype.
    """
    result: Array = run("linear", dict(locals()))
    return result


def structure_tensor(
    image: Array, *, output: str | None = None, sigma: float | None = None, rho: float | None = None, unit_trace: bool = False,
    itk5_smoothing: bool = False,
    spacing: float | Sequence[float] | None = None, channel_axis: int | None = None, axes: str | None = None,
    mask: ArrayLike | None = None, nodata: float | None = None, slices: bool = False, type: DTypeLike = None,
    out: NDArray[Any] | None = None, threads: int | None = None, memory: int | str | None = None, scratch: Path | None = None,
    progress: Progress | None = None, report: MutableMapping[str, Any] | None = None,
) -> Array:
    """Compute the structure tensor, summed over the channels, or a map of it.

    Parameters
    ----------
    image : ndarray, Image or xarray DataArray
        As for `denoise`. A Dask array is computed whole.
    output : {"tensor", "eigenvalues", "coherence", "orientation", "kappa"}, default "tensor"
        The tensor is xx xy yy, or xx xy xz yy yz zz, where x is the image's last spatial axis. Eigenvalues ascend, coherence runs from
        0 to 1, and orientation is a unit vector (x, y, z) along lines.
    sigma : float, default 0.5
        The noise scale, in the spacing's unit.
    rho : float, default 2
        The feature scale, in the spacing's unit.
    unit_trace : bool
        Scale the tensor so that its largest trace is 1, as `filter` does.
    itk5_smoothing : bool
        Smooth by rho along x only, as ITK 5 did by mistake.
    spacing, channel_axis, axes, mask, nodata, slices, type, out, threads, memory, scratch, progress, report
        As for `denoise`.

    Returns
    -------
    array
        float32, in the image's shape without its channels. A tensor, eigenvalues and an orientation add a last axis of components.
    """
    result: Array = run("structure_tensor", dict(locals()))
    return result

"""What users pass as an image or a mask: NumPy, Dask and xarray arrays, and `Image`."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from . import _xarray
from ._image import Image, spatial, to_header
from ._library import ENGINE_AXES, Message, Operand, warn


class HasShape(Protocol):
    @property
    def shape(self) -> Any: ...


Array = TypeVar("Array", bound=HasShape)


def is_lazy(data: object) -> bool:
    """Dask is never imported for this: whoever has such an array has imported it."""
    module = sys.modules.get("dask.array")
    return module is not None and isinstance(data, module.Array)


def to_array(name: str, given: Any, lazy: bool = False) -> Any:
    data = given.data if isinstance(given, Image) or _xarray.is_labelled(given) else given
    if lazy and is_lazy(data):
        if np.isnan(data.shape).any():
            raise ValueError(f"{name} has chunks of unknown size. Call its compute_chunk_sizes() first.")
        return data
    try:
        return np.asarray(data)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array: {error}") from None


def to_type(name: str, given: DTypeLike) -> str | None:
    try:
        return None if given is None else np.dtype(given).name
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a NumPy type such as 'float32', not {given!r}.") from None


class Input:
    """An image with its axes named, and what is known of its geometry."""

    def __init__(
        self, given: Any, axes: str | None, channel_axis: int | None, spacing: Any, lazy: bool = False, takes_booleans: bool = False,
    ) -> None:
        self.given, self.data = given, to_array("image", given, lazy)
        if takes_booleans and self.data.dtype == bool:
            self.data = self.data.view(np.uint8)
        if self.data.dtype.kind not in "iuf":
            hint = "Read a file with aniso.read." if self.data.ndim == 0 else "Convert it with astype."
            raise ValueError(f"image must be an array of integers or floats, not of {self.data.dtype}. {hint}")
        if isinstance(given, Image):
            axes = axes or given.axes
        elif _xarray.is_labelled(given):
            axes = axes or _xarray.name_axes(given, _to_axis(channel_axis, self.data.ndim))
        self.axes = _name_axes(self.data.ndim, axes, _to_axis(channel_axis, self.data.ndim))
        if (axes, channel_axis) == (None, None) and self.length("x") in (3, 4) and min(self.length("y"), self.length("z")) >= 16:
            warn(f"The last axis of {self.data.shape} is taken for x. For colours pass channel_axis=-1; else say axes='{self.axes}'.")
        if spacing is None and _xarray.is_labelled(given):
            spacing = _xarray.find_spacing(given, self.axes)

        image = replace(given, axes=self.axes) if isinstance(given, Image) else Image(self.data, self.axes)
        self.image = image if spacing is None else replace(image, spacing=spacing)

    @property
    def operand(self) -> Operand:
        return Operand(self.data, self.axes)

    @property
    def pixel_axes(self) -> str:
        return self.axes.replace("c", "")

    def length(self, letter: str) -> int:
        return int(self.data.shape[self.axes.index(letter)]) if letter in self.axes else 1

    def describe(self, mask: Any) -> tuple[Message, dict[str, Operand]]:
        """The headers and the arrays of the image and its mask. Where both have a geometry, the engine turns the mask to match."""
        if isinstance(mask, Image) and isinstance(self.given, Image) and not is_lazy(self.data):
            own = Input(mask, None, None, None, takes_booleans=True)
            return {"header": to_header(self.image), "mask_header": to_header(mask)}, {"image": self.operand, "mask": own.operand}
        return {"header": to_header(self.image)}, self._list_arrays(mask)

    def _list_arrays(self, mask: Any) -> dict[str, Operand]:
        """A NumPy masked array brings its own mask."""
        fitted = None if mask is None else self._fit_mask(mask)
        if isinstance(self.given, np.ma.MaskedArray):
            absent = np.ma.getmaskarray(self.given)  # type: ignore[no-untyped-call]
            absent = absent.any(self.axes.index("c")) if "c" in self.axes else absent
            fitted = ~absent if fitted is None else np.where(absent, False, fitted)
        if fitted is None:
            return {"image": self.operand}
        if fitted.dtype == bool:
            fitted = fitted.astype(np.uint8) if is_lazy(fitted) else fitted.view(np.uint8)
        return {"image": self.operand, "mask": Operand(fitted, self.pixel_axes)}

    def _fit_mask(self, given: Any) -> Any:
        """Gives a mask the shape of the image without its channels."""
        if _xarray.is_labelled(given) and _xarray.is_labelled(self.given):
            given = _xarray.align(given, self.given, self.axes)
        mask = to_array("mask", given, lazy=is_lazy(self.data))
        if mask.dtype.kind not in "biuf":
            raise ValueError(f"mask must be an array of booleans or numbers, not of {mask.dtype}.")
        if is_lazy(self.data):
            mask = sys.modules["dask.array"].asarray(mask)
        if "c" in self.axes and mask.ndim == len(self.axes):
            mask = (abs(mask) > 0).any(self.axes.index("c"))
        shape = tuple(map(self.length, self.pixel_axes))
        try:
            return np.broadcast_to(mask, shape)
        except ValueError:
            raise ValueError(f"mask has the shape {mask.shape}, but the image's pixels have {shape}.") from None

    def to_region(self, region: Sequence[slice]) -> list[int]:
        """The start and the end along x, y and z."""
        letters = spatial(self.axes)
        try:
            parts = {letter: range(self.length(letter))[part] for letter, part in zip(letters, region, strict=True)}
            if all(part.step == 1 and len(part) > 0 for part in parts.values()):
                return [end for letter in "xyz" for part in [parts.get(letter, range(1))] for end in (part.start, part.stop)]
        except (AttributeError, IndexError, TypeError, ValueError):
            pass
        raise ValueError(f"region needs a slice with pixels in it, and no step, for each of {', '.join(letters)}, as np.s_ makes them.")


def _to_axis(channel_axis: int | None, ndim: int) -> int | None:
    if channel_axis is None:
        return None
    if isinstance(channel_axis, bool) or not isinstance(channel_axis, int | np.integer) or not -ndim <= channel_axis < ndim:
        raise ValueError(f"channel_axis must be one of the image's {ndim} axes, not {channel_axis!r}.")
    return int(channel_axis) % ndim


def _name_axes(ndim: int, axes: str | None, channel_axis: int | None) -> str:
    if axes is None:
        others = ndim - (channel_axis is not None)
        if not 1 <= others <= 4:
            raise ValueError(f"image needs 1 to 3 spatial axes, and may have one of time and a channel_axis. It has {ndim} axes.")
        axes = "tzyx"[-others:]
        return axes if channel_axis is None else f"{axes[:channel_axis]}c{axes[channel_axis:]}"
    letters = axes.lower() if isinstance(axes, str) else ""
    if not (len(letters) == len(set(letters) & set(ENGINE_AXES)) == ndim and "x" in letters):
        raise ValueError(f"axes must be {ndim} different letters out of tzyxc, x among them, not {axes!r}.")
    if channel_axis is not None and letters[channel_axis] != "c":
        raise ValueError(f"channel_axis is {channel_axis}, but the image's axes are '{letters}'. Name them all with axes.")
    return letters

"""An array with its geometry, and how that travels to and from the engine as a header."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._library import Message

# These go into a header as they are.
PLAIN_FIELDS = ("unit", "time_step", "time_unit")


@dataclass(frozen=True, eq=False, repr=False)
class Image:
    """An array with its geometry, as `read` gives it. A filter that is given one returns one.

    ``dataclasses.replace(image, data=other)`` makes a changed copy, which keeps the file's other header fields for `write`.
    None means that the file does not say.

    Attributes
    ----------
    data : ndarray
        The values, after any slope and intercept of the file.
    axes : str
        A letter for each axis of `data`, out of ``tzyxc``: time, the three of space, and channels.
    spacing : tuple of float or None
        The distance between pixel centres along each spatial axis, in the array's order.
    origin : tuple of float or None
        The position of the first pixel's centre in space, as (x, y, z). Anatomical coordinates are LPS, as in DICOM and ITK.
    directions : tuple of tuples or None
        For each spatial axis, in the array's order, the unit vector (x, y, z) in space along which its index grows.
    unit : str or None
        The unit of length, such as "mm" or "um".
    time_step : float or None
        The interval between time points.
    time_unit : str or None
        Its unit, such as "s".
    """

    data: NDArray[Any]
    axes: str
    spacing: tuple[float, ...] | None = None
    origin: tuple[float, ...] | None = None
    directions: tuple[tuple[float, ...], ...] | None = None
    unit: str | None = None
    time_step: float | None = None
    time_unit: str | None = None
    _header: Message = field(default_factory=dict, kw_only=True)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of `data`."""
        return self.data.shape

    @property
    def ndim(self) -> int:
        """The number of axes of `data`."""
        return self.data.ndim

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of `data`."""
        return self.data.dtype

    @property
    def channel_axis(self) -> int | None:
        """The axis of `data` that holds channels, if any."""
        return self.axes.index("c") if "c" in self.axes else None

    def __repr__(self) -> str:
        known = (f"{name}={value!r}" for name, value in vars(self).items() if name not in ("data", "_header") and value is not None)
        return f"Image(<{self.dtype} {self.shape}>, {', '.join(known)})"

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.data, dtype) if copy else np.asarray(self.data, dtype)


def spatial(axes: str) -> str:
    return "".join(letter for letter in axes if letter in "zyx")


def from_header(data: NDArray[Any], axes: str, header: Message) -> Image:
    order = ["xyz".index(letter) for letter in spatial(axes)]
    spacing, origin, directions = map(header.get, ("spacing", "origin", "directions"))
    return Image(
        data, axes, spacing and tuple(float(spacing[axis]) for axis in order), origin and tuple(map(float, origin)),
        directions and tuple(tuple(map(float, directions[axis])) for axis in order), *map(header.get, PLAIN_FIELDS), _header=header)


def to_header(image: Image) -> Message:
    """The file's header, with what the public fields now say. What they lack, such as z for a single slice, stays the file's."""
    header: Message = {**image._header, **{name: getattr(image, name) for name in PLAIN_FIELDS}}
    header.update(spacing=None, origin=None, directions=None)
    letters = spatial(image.axes)
    if image.spacing is not None:
        lengths = _to_numbers("spacing", image.spacing, [(), (len(letters),)], f"a number for each spatial axis, {', '.join(letters)}")
        given = dict(zip(letters, np.broadcast_to(lengths, len(letters)).tolist()))
        header["spacing"] = [given.get(letter, own) for letter, own in zip("xyz", image._header.get("spacing") or [given["x"]] * 2 + [1])]
    header["lacks_slice_spacing"] = header.get("lacks_slice_spacing", False) and header["spacing"] == image._header.get("spacing")
    if image.origin is not None:
        header["origin"] = [*_to_numbers("origin", image.origin, [(2,), (3,)], "the coordinates x, y and z").tolist(), 0][:3]
    if image.directions is not None:
        vectors = _to_numbers("directions", image.directions, [(len(letters), 3)], f"a vector (x, y, z) for each of {', '.join(letters)}")
        given, own = dict(zip(letters, vectors.tolist())), dict(zip("xyz", image._header.get("directions") or []))
        known = own if given.items() <= own.items() else given
        if known is given and not np.allclose(np.linalg.norm(vectors, axis=1), 1, atol=1e-3):
            raise ValueError("directions must be unit vectors. Their lengths belong in spacing.")
        header["directions"] = [known[letter] for letter in "xyz" if letter in known]
    return header


def _to_numbers(name: str, value: object, shapes: list[tuple[int, ...]], wanted: str) -> NDArray[np.float64]:
    try:
        numbers = np.asarray(value, np.float64)
        if numbers.shape in shapes:
            return numbers
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} needs {wanted}, not {value!r}.")

"""Reads the axes and the spacing of an xarray DataArray, and gives a result its coordinates."""

import sys
from typing import Any

import numpy as np

LETTERS = {
    name: letter
    for letter, names in dict(
        t="t time", c="c ch channel channels band rgb", z="z depth slice plane", y="y row lat latitude", x="x col column lon longitude",
    ).items()
    for name in names.split()
}


def is_labelled(given: object) -> bool:
    module = sys.modules.get("xarray")
    return module is not None and isinstance(given, module.DataArray)


def name_axes(array: Any, channel_axis: int | None) -> str:
    """Dimensions with unknown names are the spatial axes that are left, from x backwards, and then time."""
    letters = ["c" if axis == channel_axis else LETTERS.get(str(name).lower()) for axis, name in enumerate(array.dims)]
    left = [letter for letter in "tzyx" if letter not in letters]
    axes = "".join(reversed([letter or (left.pop() if left else "?") for letter in reversed(letters)]))
    if "x" not in axes:
        # A cut through a volume, such as (z, y), is a 2D image like any other.
        axes = axes.replace("y", "x").replace("z", "y" if "y" in axes else "x")
    if len(set(axes) - {"?"}) != len(axes) or "x" not in axes:
        raise ValueError(f"axes must say what the dimensions {array.dims} are, with a letter out of tzyxc for each.")
    return axes


def find_spacing(array: Any, axes: str) -> tuple[float, ...] | None:
    names = [name for name, letter in zip(array.dims, axes) if letter in "zyx"]
    long = [name for name in names if array.sizes[name] > 1]
    steps = {name: _find_step(name, array.coords[name].values) for name in long if name in array.coords}
    if not steps:
        return None
    if len(steps) < len(long):
        raise ValueError(f"spacing must be given, since only {list(steps)} of the dimensions {long} have coordinates.")
    return tuple(steps.get(name, max(steps.values())) for name in names)


def _find_step(name: str, values: Any) -> float:
    if values.dtype.kind in "iuf":
        positions = values.astype(np.float64)
        step = (positions[-1] - positions[0]) / (len(positions) - 1)
        rounding = 2 * float(np.spacing(abs(values).max())) if values.dtype.kind == "f" else 0
        if step != 0 and np.allclose(np.diff(positions), step, rtol=0.01, atol=rounding):
            return float(f"{abs(step):.12g}")
    raise ValueError(f"spacing must be given, since the coordinates of '{name}' are not evenly spaced numbers.")


def align(mask: Any, array: Any, axes: str) -> Any:
    """The mask with its dimensions in the array's order. Coordinates that differ would mean other pixels."""
    if not set(mask.dims) <= set(array.dims):
        return mask
    if any(name in mask.indexes and name in array.indexes and not mask.indexes[name].equals(array.indexes[name]) for name in mask.dims):
        raise ValueError("mask has other coordinates than the image. Use its reindex_like, or pass its data to take it pixel by pixel.")
    names = [name for name, letter in zip(array.dims, axes) if letter != "c" or name in mask.dims]
    return mask.expand_dims([name for name in names if name not in mask.dims]).transpose(*names)


def relabel_map(array: Any, axes: str, result: Any) -> Any:
    """For a result that has no channels, or components of its own along its last axis."""
    pixels = array.isel({name: 0 for name, letter in zip(array.dims, axes) if letter == "c"}, drop=True)
    return type(array)(result, coords=pixels.coords, dims=(*pixels.dims, "component")[:result.ndim])

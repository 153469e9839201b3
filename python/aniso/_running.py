"""The way of every filter's call: from keywords to a request, and from the engine's arrays to a result like the input."""

from collections.abc import MutableMapping
from dataclasses import replace
from typing import Any

import numpy as np

from . import _xarray
from ._image import Image, from_header
from ._inputs import Input, is_lazy, to_array, to_type
from ._library import ENGINE_AXES, Message, Operand, call


def open_image(options: Message, lazy: bool) -> tuple[Input, Message, dict[str, Operand]]:
    """Takes the keywords that describe the image out of the options."""
    image = Input(options.pop("image"), options.pop("axes"), options.pop("channel_axis"), options.pop("spacing"), lazy)
    headers, arrays = image.describe(options.pop("mask"))
    return image, headers, arrays


def measure(options: Message) -> tuple[Input, Message]:
    image, headers, arrays = open_image(options, lazy=True)
    request = {"operation": "choose", "options": options, **headers}
    if is_lazy(image.data):
        from . import _dask
        return image, _dask.ask(request, arrays)
    return image, call(request, arrays)


def run(operation: str, options: Message) -> Any:
    """`options` holds all the arguments of the public function."""
    image, headers, arrays = open_image(options, lazy=operation in ("denoise", "filter"))
    out, progress, report, frames = (options.pop(name, None) for name in ("out", "progress", "report", "frames"))
    options["type"] = to_type("type", options["type"])
    if report is not None and not isinstance(report, MutableMapping):
        raise ValueError("report must be a dict, which is then filled.")
    if frames is not None and not isinstance(frames, MutableMapping):
        raise ValueError("frames must be a dict whose keys are times, such as dict.fromkeys([1, 5]). It is then filled with the images.")
    if is_lazy(image.data):
        from . import _dask
        _dask.refuse(out=out, progress=progress, frames=frames)
        return _wrap(image, _dask.run(operation, options, image, headers, arrays, report))

    if frames is not None:
        options["frames"] = list(frames)
    if options.get("region") is not None:
        options["region"] = image.to_region(options["region"])
    if operation == "linear":
        arrays["tensors"] = _open_tensors(options.pop("tensors"), image)
    results = Results(image, operation == "structure_tensor", options["type"], out, arrays)
    request = {"operation": operation, "options": options, **headers, "out_exists": out is not None}
    message = call(request, arrays, results.allocate, progress)
    if report is not None:
        report.update(message["report"], notes=message["notes"])
    for index, time in enumerate(options.get("frames", [])):
        frames[time] = results.finish(f"frame{index}")
    return results.finish("out")


class Results:
    """The arrays that a filter fills."""

    def __init__(self, image: Input, is_map: bool, type: str | None, out: Any, inputs: dict[str, Operand]) -> None:
        if out is not None and not (isinstance(out, np.ndarray) and out.flags.writeable):
            raise ValueError("out must be a NumPy array that can be written to.")
        if out is not None and type not in (None, out.dtype.name):
            raise ValueError(f"type is {type}, but out has {out.dtype.name}.")
        self.image, self.is_map, self.out, self.inputs = image, is_map, out, inputs
        self.keeps_type = type is None and out is None and not is_map
        self.made: dict[str, tuple[Operand, Message]] = {}

    def allocate(self, question: Message) -> Operand:
        lengths = dict(zip(ENGINE_AXES, question["shape"]))
        axes = self.image.pixel_axes + "c" * (lengths["c"] > 1) if self.is_map else self.image.axes
        shape = tuple(lengths[letter] for letter in axes)
        out = self.out if question["name"] == "out" else None
        if out is None:
            array = np.empty(shape, question["type"])
        elif out.shape != shape:
            raise ValueError(f"out must have the shape {shape}, not {out.shape}.")
        elif out.dtype.isnative and not any(np.may_share_memory(out, given.data) for given in self.inputs.values()):
            array = np.asarray(out)
        else:
            # The engine may read its inputs to the very end.
            array = np.empty(shape, out.dtype.newbyteorder("="))
        self.made[question["name"]] = (Operand(array, axes), question["header"])
        return Operand(array, axes)

    def finish(self, name: str) -> Any:
        (array, axes), header = self.made[name]
        given = self.image.given
        if name == "out" and self.out is not None:
            if not np.may_share_memory(array, self.out):
                np.asarray(self.out)[...] = array
            return self.out
        if self.keeps_type and not self.image.data.dtype.isnative:
            array = array.byteswap(inplace=True).view(self.image.data.dtype)
        if isinstance(given, Image):
            # As in the command, a spacing that is given for the run does not replace the file's own.
            result = from_header(array, axes, header)
            return result if given.spacing is None else replace(result, spacing=given.spacing)
        if self.is_map:
            return _xarray.relabel_map(given, self.image.axes, array) if _xarray.is_labelled(given) else array
        return _wrap(self.image, array)


def _wrap(image: Input, result: Any) -> Any:
    given = image.given
    if isinstance(given, np.ma.MaskedArray):
        return np.ma.MaskedArray(result, given.mask.copy())  # type: ignore[no-untyped-call]
    if isinstance(given, Image):
        return replace(given, data=result)
    if not _xarray.is_labelled(given):
        return result
    labelled = given.copy(deep=False, data=result)
    if result.dtype != given.dtype:
        # It would be saved in the input's type again.
        labelled.encoding = {}
    return labelled


def _open_tensors(given: Any, image: Input) -> Operand:
    tensors = to_array("tensors", given)
    for axes in (image.pixel_axes, image.pixel_axes.replace("t", "")):
        if tensors.shape[:-1] == tuple(map(image.length, axes)):
            return Operand(tensors, axes + "c")
    raise ValueError(f"tensors has the shape {tensors.shape}. It needs that of the image's pixels, and a last axis of 3 or 6 components.")

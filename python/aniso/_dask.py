"""Dask arrays. The engine chooses from a sample that is fetched for it, plans the overlap, and filters each chunk as part of the whole."""

import bisect
import itertools
from collections import defaultdict
from collections.abc import MutableMapping
from typing import Any

import dask.array
import numpy as np
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import NDArray

from . import _overlap
from ._inputs import Input
from ._library import Message, Operand, call, to_engine_order

PIXEL_AXES = "tzyx"


def refuse(**given: object) -> None:
    remedies = {"out": "Store it with dask.array.store.", "progress": "Use Dask's own progress bar.", "frames": "Filter for each time."}
    for name, value in given.items():
        if value is not None:
            raise ValueError(f"{name} does not apply to a Dask array, whose result is lazy. {remedies[name]}")


def ask(request: Message, arrays: dict[str, Operand]) -> Message:
    """Runs a job that reads only a sample."""
    return call(request, arrays, lambda question: Operand(_gather(arrays[question["name"]], question["boxes"]), "x"))


def run(
    operation: str, options: Message, image: Input, headers: Message, arrays: dict[str, Operand], report: MutableMapping[str, Any] | None,
) -> Any:
    data, axes = image.operand
    own = {name: options.pop(name) for name in ("type", "threads", "memory", "scratch")}
    found: Message = {"notes": []}
    if operation == "denoise":
        found = ask({"operation": "choose", "options": {**options, "threads": own["threads"]}, **headers}, arrays)
        options = found["parameters"]
    size = [max(_find_chunks(image.operand, letter)) for letter in PIXEL_AXES]
    plan = ask({"operation": "plan", "options": {**options, **own}, **headers, "chunk": {"size": size}}, arrays)
    options = {**options, "noise_model": plan["noise_model"]}
    depths = tuple(dict(zip(PIXEL_AXES, plan["overlap"])).get(letter, 0) for letter in axes)
    if report is not None:
        given = {name: value for name, value in options.items() if value is not None and value is not False}
        report.update({name: found[name] for name in ("noise", "notes") if name in found}, parameters=given, overlap=depths)

    least = [length if letter == "c" else 2 * depth for letter, length, depth in zip(axes, data.shape, depths)]
    chunks = tuple(map(_overlap.merge, data.chunks, least))
    depths = tuple(depth if len(lengths) > 1 else 0 for lengths, depth in zip(chunks, depths))
    blocks = [_extend(operand, axes, chunks, depths) for operand in arrays.values()]
    request = {
        "operation": "chunk", "options": {**options, **own, "threads": own["threads"] or 1}, **headers,
        "chunk": {"whole": list(map(image.length, PIXEL_AXES)), "timetables": plan["timetables"]},
    }
    dtype = np.dtype(own["type"] or data.dtype)
    result = dask.array.map_blocks(
        _filter_block, delayed((request, axes, chunks, depths, dtype), pure=True, traverse=False), *blocks,
        chunks=chunks, dtype=dtype, meta=np.empty((0,) * data.ndim, dtype))
    return result.rechunk(data.chunks)


def _extend(operand: Operand, axes: str, chunks: tuple[tuple[int, ...], ...], depths: tuple[int, ...]) -> Any:
    """A mask gets a channel axis of one, to line up with the image."""
    own = [axes.index(letter) for letter in operand.axes]
    data = _overlap.extend(operand.data, tuple(chunks[axis] for axis in own), tuple(depths[axis] for axis in own))
    return data[tuple(slice(None) if letter in operand.axes else np.newaxis for letter in axes)]


def _filter_block(shared: tuple[Any, ...], *blocks: Any, block_id: tuple[int, ...] = ()) -> NDArray[Any]:
    request, axes, chunks, depths, dtype = shared
    before = [depth if index > 0 else 0 for index, depth in zip(block_id, depths)]
    starts = {letter: sum(lengths[:index]) - margin for letter, lengths, index, margin in zip(axes, chunks, block_id, before)}
    result = np.empty(blocks[0].shape, dtype.newbyteorder("="))
    arrays = {name: Operand(np.asarray(block), axes) for name, block in zip(("image", "mask"), blocks)}
    chunk = {**request["chunk"], "start": [starts.get(letter, 0) for letter in PIXEL_AXES]}
    call({**request, "chunk": chunk}, {**arrays, "out": Operand(result, axes)})
    return result[tuple(slice(margin, margin + lengths[index]) for margin, lengths, index in zip(before, chunks, block_id))].astype(dtype)


def _find_chunks(operand: Operand, letter: str) -> tuple[int, ...]:
    return tuple(operand.data.chunks[operand.axes.index(letter)]) if letter in operand.axes else (1,)


def _gather(operand: Operand, boxes: list[list[int]]) -> NDArray[np.float32]:
    """The samples of some boxes, one after another. Each chunk is cut where it is computed, so that only the pieces travel."""
    edges = [[0, *itertools.accumulate(_find_chunks(operand, letter))] for letter in PIXEL_AXES + "c"]
    spans = [[*zip(box[::2], box[1::2]), (0, edges[-1][-1])] for box in boxes]
    shapes = [[end - start for start, end in span] for span in spans]
    ends = np.cumsum(np.prod(shapes, axis=1))
    samples = np.empty(ends[-1], np.float32)
    cuts, places = defaultdict(list), defaultdict(list)
    for span, shape, part in zip(spans, shapes, np.split(samples, ends[:-1])):
        for pieces in itertools.product(*(_divide(along, *both) for along, both in zip(edges, span))):
            index, in_chunk, in_box = zip(*pieces)
            cuts[index].append(in_chunk)
            places[index].append(part.reshape(shape)[tuple(slice(*both) for both in in_box)])

    chunks = to_engine_order(operand.data.to_delayed(), operand.axes)
    results = compute(*(delayed(_cut, pure=True)(chunks[index], operand.axes, np.array(cuts[index])) for index in cuts))
    for index, pieces in zip(cuts, results):
        for place, piece in zip(places[index], pieces):
            place[...] = piece
    return samples


def _divide(edges: list[int], start: int, end: int) -> list[tuple[int, tuple[int, int], tuple[int, int]]]:
    """For each chunk that a range meets along an axis: its number, and the shared part as counted in the chunk and in the range."""
    met = range(bisect.bisect_right(edges, start) - 1, bisect.bisect_left(edges, end))
    shared = [(index, max(start, edges[index]), min(end, edges[index + 1])) for index in met]
    return [(index, (first - edges[index], last - edges[index]), (first - start, last - start)) for index, first, last in shared]


def _cut(block: Any, axes: str, cuts: NDArray[Any]) -> list[NDArray[np.float32]]:
    whole = to_engine_order(np.asarray(block), axes)
    with np.errstate(over="ignore"):
        return [whole[tuple(slice(*both) for both in cut)].astype(np.float32) for cut in cuts.tolist()]

"""Gives each chunk of a Dask array its overlap."""

import itertools
import operator
from typing import Any

import dask.array
import numpy as np
from dask.array.overlap import ensure_minimum_chunksize, overlap
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from dask.local import get_sync
from dask.utils import key_split

# Dask's names for steps that cost no more than reading, beside operators and ufuncs.
CHEAP_STEPS = {"astype", "transpose", "broadcast_to"}


def merge(lengths: tuple[int, ...], least: int) -> tuple[int, ...]:
    """Chunks that are thin beside their overlap would mostly repeat each other's work."""
    return tuple(ensure_minimum_chunksize(min(least, sum(lengths)), tuple(filter(None, lengths))))


def extend(data: Any, chunks: tuple[tuple[int, ...], ...], depths: tuple[int, ...]) -> Any:
    """The array in those chunks, each with its overlap.

    Where chunks share their neighbours, Dask keeps each until all around it are done, which can be most of the volume. So stored chunks
    are read again for each neighbour. Computed ones may be too costly for that.
    """
    if not any(depths):
        return data.rechunk(chunks)
    return _read_overlap(data, chunks, depths) if _is_stored(data) else overlap(data.rechunk(chunks), dict(enumerate(depths)), "none")


def _is_stored(data: Any) -> bool:
    def is_cheap(layer: str, sources: set[str]) -> bool:
        step = key_split(layer)
        reads = any(name.startswith("original-") for name in (layer, *sources))

        # An array that was persisted has a layer of the same name, but without its sources.
        return reads or bool(sources) and (step in CHEAP_STEPS or hasattr(operator, step) or isinstance(getattr(np, step, None), np.ufunc))

    return all(is_cheap(*entry) for entry in data.dask.dependencies.items())


class _Source:
    """Hides an array from Dask, which would otherwise compute it for the task."""

    def __init__(self, data: Any) -> None:
        self.data = data


def _read_overlap(data: Any, chunks: tuple[tuple[int, ...], ...], depths: tuple[int, ...]) -> Any:
    spans = [
        [(max(0, start - depth), min(sum(lengths), end + depth)) for start, end in itertools.pairwise([0, *itertools.accumulate(lengths)])]
        for lengths, depth in zip(chunks, depths)
    ]
    name = f"read-overlap-{tokenize(data.name, spans)}"
    tasks: dict[Any, Any] = {
        (name, *index): (_read, f"source-{name}", [slice(*along[at]) for along, at in zip(spans, index)])
        for index in itertools.product(*(range(len(along)) for along in spans))
    }
    graph = HighLevelGraph.from_collections(name, {f"source-{name}": _Source(data), **tasks})
    return dask.array.Array(graph, name, tuple(tuple(end - start for start, end in along) for along in spans), meta=data._meta)


def _read(source: _Source, part: list[slice]) -> Any:
    return source.data[tuple(part)].compute(scheduler=get_sync)

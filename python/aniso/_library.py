"""The binding of aniso.h: one job, from its request to its last message."""

import ctypes
import functools
import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

INTERFACE_VERSION = 1
ENGINE_AXES = "tzyxc"
PACKAGE = os.path.dirname(os.path.abspath(__file__))

# Python handles signals only between native calls, so none may last long.
WAIT_MILLISECONDS = 50

ERRORS: dict[str, type[Exception]] = {
    "value": ValueError, "memory": MemoryError, "file": OSError, "missing": FileNotFoundError, "forbidden": PermissionError,
    "exists": FileExistsError,
}

Message: TypeAlias = dict[str, Any]


class AnisoWarning(UserWarning):
    """A sign that a result may not be what was wanted, such as clipped values or a filtered label map."""


class Bar(Protocol):
    """A progress bar such as tqdm's."""

    total: Any

    def update(self, n: Any) -> Any: ...


Progress: TypeAlias = Callable[[float], object] | Bar


class Operand(NamedTuple):
    """An array with a letter for each axis. Of any but a NumPy array the engine is given only the shape and type."""

    data: Any
    axes: str


class _Array(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p), ("type", ctypes.c_char_p), ("data", ctypes.c_void_p),
        ("shape", ctypes.c_int64 * 5), ("strides", ctypes.c_int64 * 5),
    ]


@functools.cache
def load() -> ctypes.CDLL:
    path = os.path.join(PACKAGE, {"win32": "aniso.dll", "darwin": "libaniso.dylib"}.get(sys.platform, "libaniso.so"))
    if not os.path.exists(path):
        raise ImportError(f"{path} is missing. Install the package with pip, which compiles it.")
    library = ctypes.CDLL(path)
    if library.aniso_interface_version() != INTERFACE_VERSION:
        raise ImportError(f"{path} belongs to another release of Aniso. Install the package again.")
    job, arrays, count = ctypes.c_void_p, ctypes.POINTER(_Array), ctypes.c_int32
    library.aniso_start.argtypes, library.aniso_start.restype = [ctypes.c_char_p, arrays, count, ctypes.POINTER(job)], ctypes.c_char_p
    library.aniso_wait.argtypes, library.aniso_wait.restype = [job, count, ctypes.POINTER(ctypes.c_double)], ctypes.c_char_p
    library.aniso_answer.argtypes, library.aniso_answer.restype = [job, arrays, count], None
    library.aniso_end.argtypes, library.aniso_end.restype = [job], None
    return library


def run_command(words: Sequence[str]) -> int:
    return int(load().aniso_main(len(words), (ctypes.c_char_p * len(words))(*map(os.fsencode, words))))


def call(
    request: Message, arrays: Mapping[str, Operand], answer: Callable[[Message], Operand] | None = None, progress: Progress | None = None,
) -> Message:
    """Runs a job, and returns its last message. `answer` gives the arrays that it asks for."""
    library, report = load(), _follow(progress)
    text = json.dumps({name: _to_json(name, value) for name, value in request.items()}).encode()
    job, done = ctypes.c_void_p(), ctypes.c_double()
    held = {name: _in_native_order(operand) for name, operand in arrays.items()}
    try:
        reply = library.aniso_start(text, _describe(held), len(held), ctypes.byref(job))
        while True:
            while reply is None:
                reply = library.aniso_wait(job, WAIT_MILLISECONDS, ctypes.byref(done))
                report(done.value)
            message: Message = json.loads(reply)
            if message["status"] in ("done", "failed") or answer is None:
                break
            held[f"{message['status']} {message['name']}"] = given = answer(message)
            reply = library.aniso_answer(job, _describe({message["name"]: given}), 1)
    finally:
        library.aniso_end(job)

    _pass_on(message)
    if message["status"] != "done":
        raise ERRORS.get(message["error"], RuntimeError)(message["text"])
    return message


def to_engine_order(array: NDArray[Any], axes: str) -> NDArray[Any]:
    """A view with all five axes."""
    absent = "".join(letter for letter in ENGINE_AXES if letter not in axes)
    return array[(...,) + (np.newaxis,) * len(absent)].transpose([(axes + absent).index(letter) for letter in ENGINE_AXES])


def _in_native_order(operand: Operand) -> Operand:
    data = operand.data
    return Operand(data.astype(data.dtype.newbyteorder("=")), operand.axes) if _is_here(data) and not data.dtype.isnative else operand


def _is_here(data: object) -> bool:
    return isinstance(data, np.ndarray)


def _describe(arrays: Mapping[str, Operand]) -> "ctypes.Array[_Array]":
    described = (_Array * len(arrays))()
    for struct, (name, (data, axes)) in zip(described, arrays.items()):
        struct.name, struct.type, struct.shape[:] = name.encode(), data.dtype.name.encode(), [1] * len(ENGINE_AXES)
        struct.data = data.ctypes.data if _is_here(data) else None
        for axis, letter in enumerate(axes):
            struct.shape[ENGINE_AXES.index(letter)] = data.shape[axis]
            struct.strides[ENGINE_AXES.index(letter)] = data.strides[axis] if _is_here(data) else 0
    return described


def _to_json(name: str, value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = float(value) if isinstance(value, np.floating) else value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        return {str(key): _to_json(key, member) for key, member in value.items()}
    if isinstance(value, list | tuple | range):
        return [_to_json(name, member) for member in value]
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    raise ValueError(f"{name} cannot be a {type(value).__name__}.")


def _follow(progress: Progress | None) -> Callable[[float], None]:
    """Passes each new fraction on. A bar advances by its total, which is 100 if it has none."""
    if progress is not None and not callable(progress) and not hasattr(progress, "update"):
        raise ValueError("progress must be a function of the fraction that is done, or a tqdm bar.")
    last = 0.0

    def report(done: float) -> None:
        nonlocal last
        if progress is None or done <= last:
            return
        if callable(progress):
            progress(done)
        else:
            progress.total = total = progress.total or 100
            progress.update(int(done * total) - int(last * total))
        last = done

    return report


def _pass_on(message: Message) -> None:
    if message.get("notes"):
        import logging
        for note in message["notes"]:
            logging.getLogger("aniso").info("%s", note)
    for text in message.get("warnings", []):
        warn(text)


def warn(text: str) -> None:
    """The warning belongs to the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, AnisoWarning, stacklevel=level)

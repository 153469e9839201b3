"""Reading and writing."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._image import Image, from_header, to_header
from ._inputs import Input, to_type
from ._library import ENGINE_AXES, Message, Operand, Progress, call

Path: TypeAlias = str | os.PathLike[str]


def read(
    path: Path, *, axes: str | None = None, series: int | str | None = None, raw_shape: Sequence[int] | None = None,
    raw_type: DTypeLike = None, raw_offset: int | None = None, raw_big_endian: bool = False, threads: int | None = None,
    scratch: Path | None = None, progress: Progress | None = None,
) -> Image:
    """Read an image with its geometry.

    The formats are NIfTI, NRRD, MetaImage, VTK, MRC, TIFF, DICOM, Zarr, HDF5, NumPy, PNG, JPEG, BMP and raw data.

    Parameters
    ----------
    path : str or path
        A file, or a folder of DICOM files, numbered slices or Zarr chunks.
    axes : str, optional
        What the stored axes are, slowest first, for arrays that do not say: "zyx", "yxc", "tzyx".
    series : int or str, optional
        Which image to read where there are several: its number in the list, a DICOM UID, or the name of a dataset or array.
    raw_shape : sequence of int, optional
        Read samples without a header. These are the lengths of the axes, slowest first.
    raw_type : dtype, optional
        The type of those samples.
    raw_offset : int, optional
        The bytes to skip before them.
    raw_big_endian : bool
        Whether they have their most significant byte first.
    threads, scratch, progress
        As for `denoise`.

    Returns
    -------
    Image
        Its axes are in the order ``tzyxc``, without t, z or c where that has the length 1. The values have the file's type, or are floats
        if the file gives a slope or an intercept.

    Raises
    ------
    OSError
        The file is missing, damaged or of an unknown format.
    """
    options = dict(locals(), raw_type=to_type("raw_type", raw_type))
    if raw_type is not None and np.dtype(raw_type).str.startswith(">"):
        options["raw_big_endian"] = True
    del options["progress"]
    return _read(options, progress)


def _read(options: Message, progress: Progress | None) -> Image:
    images: list[Image] = []

    def allocate(question: Message) -> Operand:
        lengths = {letter: length for letter, length in zip(ENGINE_AXES, question["shape"]) if length > 1 or letter in "yx"}
        images.append(from_header(np.empty(tuple(lengths.values()), question["type"]), "".join(lengths), question["header"]))
        return Operand(images[0].data, images[0].axes)

    call({"operation": "read", "options": options}, {}, allocate, progress)
    return images[0]


def write(
    path: Path, image: ArrayLike | Image, *, spacing: float | Sequence[float] | None = None, origin: Sequence[float] | None = None,
    directions: ArrayLike | None = None, unit: str | None = None, channel_axis: int | None = None, axes: str | None = None,
    format: str | None = None, type: DTypeLike = None, dataset: str | None = None, compression: str | None = None, force: bool = False,
    threads: int | None = None, progress: Progress | None = None,
) -> None:
    """Write an image with its geometry. The file appears whole or not at all.

    Parameters
    ----------
    path : str or path
        Its ending chooses the format: .nii.gz .nrrd .mha .mrc .tif .png .jpg .vtk .npy .zarr .h5.
    image : array or Image
        An `Image` that came from `read` brings its geometry and its file's other header fields. Booleans are stored as 0 and 1.
    spacing, origin, directions, unit : optional
        As in `Image`, whose own they replace.
    channel_axis, axes
        As for `denoise`.
    format : str, optional
        The format, by name or ending, where `path` does not say it. "dicom" writes a series derived from one that was read.
    type : dtype, optional
        The type to store. Values are never rescaled; those that do not fit are clipped, with a warning.
    dataset : str, optional
        The dataset to write in an HDF5 file; "/data" by default.
    compression : {"none", "deflate", "lzw", "zstd"}, optional
        How to compress a TIFF; NRRD and MetaImage take "none" or "deflate".
    force : bool
        Allow writing over a read-only file, a part of the image's own source, or a store or folder that holds more than one image.
        An ordinary older file is replaced without it.
    threads, progress
        As for `denoise`.

    Raises
    ------
    OSError
        The file cannot be written, or its format cannot hold the image.
    """
    source = Input(image, axes, channel_axis, spacing, takes_booleans=True)
    geometry: Message = {name: value for name, value in dict(origin=origin, directions=directions, unit=unit).items() if value is not None}
    options = dict(
        path=path, format=format, type=to_type("type", type), dataset=dataset, compression=compression, force=force, threads=threads)
    header = to_header(replace(source.image, **geometry))
    call({"operation": "write", "options": options, "header": header}, {"image": source.operand}, None, progress)

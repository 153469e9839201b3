"""What the benchmarks share: workloads, raw NRRD files, and timing of whole processes."""

import argparse
import json
import os
import platform
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.floating[Any]]

HEAD = Path("/usr/share/mricron/templates/ch2.nii.gz")


@dataclass(frozen=True)
class Run:
    """One finished process."""

    seconds: float
    peak_bytes: int
    processor_seconds: float


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("--aniso", default="aniso", help="the installed tool (default: aniso on the PATH)")
    arguments.add_argument("--repeats", type=int, default=5, help="runs of Aniso, of which the median counts (default: 5)")
    return arguments


def describe_machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores"


def clean_head() -> Array:
    """The 181×217×181 head of Debian's mricron-data, indexed z, y, x, from 0 to 1."""
    import nibabel

    volume = np.asarray(nibabel.load(str(HEAD)).dataobj, dtype=np.float32).T
    return np.ascontiguousarray(volume / volume.max())


def add_noise(image: Array, deviation: float, seed: int = 1) -> Array:
    return (image + deviation * np.random.default_rng(seed).standard_normal(image.shape)).astype(np.float32)


def fingerprint(size: int, picture: Path | None) -> Array:
    """A picture tiled to size×size or, without one, noisy curved ridges with a fingerprint's period."""
    if picture is not None:
        from PIL import Image

        tile = np.asarray(Image.open(picture).convert("L"), dtype=np.float32)
        return np.tile(tile, (-(-size // tile.shape[0]), -(-size // tile.shape[1])))[:size, :size]
    y, x = np.mgrid[:size, :size] % 512 - 256.0
    phase = np.hypot(x, 1.3 * y) + 9 * np.sin(x / 47) * np.cos(y / 61)
    return add_noise(128 + 70 * np.sin(2 * np.pi * phase / 9), 30)


def write_nrrd(path: Path, image: Array, channels: bool = False, spacing: Sequence[float] | None = None) -> Path:
    axes = image.ndim - channels
    kinds = ["vector"] * channels + ["domain"] * axes
    spacings = ["nan"] * channels + [str(h) for h in spacing or [1] * axes]
    header = (
        f"NRRD0004\ntype: float\ndimension: {image.ndim}\nsizes: {' '.join(map(str, image.shape[::-1]))}\n"
        f"spacings: {' '.join(spacings)}\nkinds: {' '.join(kinds)}\nendian: little\nencoding: raw\n\n"
    )
    with path.open("wb") as file:
        file.write(header.encode())
        image.astype("<f4", copy=False).tofile(file)
    return path


def read_nrrd(path: Path, shape: Sequence[int]) -> Array:
    """The samples of a raw float NRRD, which are the end of the file."""
    return np.fromfile(path, "<f4", offset=path.stat().st_size - 4 * int(np.prod(shape))).reshape(shape)


def psnr(result: Array, expected: Array, peak: float | None = None) -> float:
    error = float(np.mean((result.astype(np.float64) - expected) ** 2))
    return float("inf") if error == 0 else float(10 * np.log10((peak or float(np.ptp(expected))) ** 2 / error))


def run(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Run:
    """Runs a process under GNU time, whose own small image, unlike this interpreter's, does not show in the peak memory."""
    words = [str(word) for word in command]
    start = time.perf_counter()
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", *words],
        env={**os.environ, **(environment or {})}, capture_output=True, text=True, check=False
    )
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr}")
    user, system, peak = done.stderr.split()[-3:]
    return Run(seconds, int(peak) * 1024, float(user) + float(system))


def report(command: Sequence[object], folder: Path, environment: Mapping[str, str] | None = None) -> dict[str, Any]:
    path = folder / "report.json"
    run([*command, "--report", path], environment)
    result: dict[str, Any] = json.loads(path.read_text())
    return result


def filter_seconds(one: Mapping[str, Any]) -> float:
    """A report's time without reading and writing."""
    return float(one["seconds"] - one["stage_seconds"]["read"] - one["stage_seconds"]["write"])


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)

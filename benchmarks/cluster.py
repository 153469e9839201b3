"""Measures the parts of a run across MPI ranks on two cores, and models a cluster from them. Needs Debian's openmpi-bin and mricron-data.

It takes about half a minute. What it prints after the machine's name is the end of docs/large-volumes.md.
"""

import filecmp
import os
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any, Mapping

import numpy as np

import common

FILTER = ["--method", "ceed", "--time", 3, "--lambda", 0.02]
MPIRUN = "mpirun.openmpi --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo".split()

# The measured slab is thin, so that what its border costs stands out.
SLAB, TILES = 16, 3

# The cluster of the model, with one rank on each node. These are assumptions, not measurements. Rates are in bytes a second.
SIDE, DEPTH, CORES = 4096, 2048, 32
NETWORK, NODE_DISK = 10e9, 2e9
FILE_SYSTEMS = (200e9, 20e9)
NODES, TARGET = (1, 8, 64), 0.7


@dataclass(frozen=True)
class Parts:
    """What a run consists of. Times for a voxel are in seconds on one core."""

    filtering: float
    border_planes: float
    thread_border: float
    halo_planes: float
    reading: float
    writing: float
    fixed_seconds: float


def stepping(report: Mapping[str, Any]) -> float:
    return float(sum(seconds for stage, seconds in report["stage_seconds"].items() if stage.startswith("step")))


def measure(aniso: str, folder: Path, plane: int) -> Parts:
    mpirun = [*MPIRUN, *["--allow-run-as-root"] * (os.geteuid() == 0), "-n", 2]

    def run(name: str, result: str, ranks: int, threads: int = 1) -> dict[str, Any]:
        launch = mpirun if ranks > 1 else []
        (own := folder / result).mkdir(exist_ok=True)
        call = [*launch, aniso, "filter", folder / f"{name}.nrrd", own / "out.nrrd", *FILTER, "--threads", threads]
        return common.report(call + ["--mpi"] * (ranks > 1), own)

    # A volume of a few voxels shows what does not grow with the volume, which is mainly compiling the kernels.
    tiny = run("tiny", "tiny", 1)
    fixed = common.run([*mpirun, aniso, "filter", folder / "tiny.nrrd", folder / "out.nrrd", *FILTER, "--mpi"]).seconds

    # Two slabs that do not know of each other load the machine as two ranks do, and have no border.
    with ThreadPoolExecutor(2) as pool:
        apart = max(pool.map(lambda half: run(half, half, 1), ["lower", "upper"]), key=common.filter_seconds)
    paired, few, many = run("whole", "paired", 2), run("whole", "few", 1, 2), run("whole", "many", 1, 2 * SLAB)
    if not filecmp.cmp(folder / "paired/out.nrrd", folder / "few/out.nrrd", shallow=False):
        raise SystemExit("Two ranks give another result than one process.")

    def net(report: Mapping[str, Any]) -> float:
        return (common.filter_seconds(report) - common.filter_seconds(tiny)) / report["steps"] * paired["steps"]

    # With a thread for each slice, each of the two cores also does what is repeated at SLAB - 1 more borders.
    voxels = SLAB * plane
    read, write = ((paired["stage_seconds"][stage] - tiny["stage_seconds"][stage]) / voxels for stage in ("read", "write"))
    return Parts(
        filtering=net(apart) / voxels,
        border_planes=SLAB * (net(paired) / net(apart) - 1),
        thread_border=(stepping(many) - stepping(few)) / (1 - 1 / SLAB) / voxels,
        halo_planes=paired["halo_bytes"] / (4 * plane),
        reading=read,
        writing=write,
        fixed_seconds=fixed,
    )


def model(parts: Parts, nodes: int, file_system: float, depth: int = DEPTH) -> list[float]:
    """The seconds that a rank with two neighbours spends on filtering, halos, files and starting. Nothing is taken to overlap."""
    plane, planes, borders = SIDE * SIDE, depth / nodes, min(2, nodes - 1)
    filtering = plane * (parts.filtering * (planes + borders * parts.border_planes) / CORES + parts.thread_border)

    # A rank sends to one neighbour while it receives from the other.
    halos = borders * parts.halo_planes * 4 * plane / NETWORK
    disk = 4 / min(NODE_DISK, file_system / nodes)
    return [filtering, halos, plane * planes * (max(parts.reading, disk) + max(parts.writing, disk)), parts.fixed_seconds]


def efficiency(parts: Parts, nodes: int, file_system: float, depth: int = DEPTH) -> float:
    return sum(model(parts, 1, file_system, depth)) / nodes / sum(model(parts, nodes, file_system, depth))


def print_model(parts: Parts) -> None:
    rows = []
    for nodes in NODES:
        stages = [f"{seconds:.1f}" for seconds in model(parts, nodes, FILE_SYSTEMS[0])[:3]]
        totals = [f"{sum(model(parts, nodes, rate)):.1f} s, {100 * efficiency(parts, nodes, rate):.0f} %" for rate in FILE_SYSTEMS]
        rows.append([nodes, *stages, *totals])
    fast, slow = (f"{rate / 1e9:.0f} GB/s" for rate in FILE_SYSTEMS)
    common.print_table(["Nodes", "Filtering, s", "Halos, s", "Files, s", f"In all and efficiency, at {fast}", f"At {slow}"], rows)
    depths = range(NODES[-1], 1 << 17, NODES[-1])
    least = next((depth for depth in depths if efficiency(parts, NODES[-1], FILE_SYSTEMS[0], depth) >= TARGET), None)
    reached = "are never reached" if least is None else f"are reached from {least} slices on, which is {least // NODES[-1]} for each node"
    print(f"On {NODES[-1]} nodes at {fast}, {100 * TARGET:.0f} % {reached}.")


def main() -> None:
    parser = common.parser(__doc__)
    parser.set_defaults(repeats=3)
    arguments = parser.parse_args()
    print(common.describe_machine(), "\n")
    volume = common.add_noise(np.tile(common.clean_head()[70:70 + 2 * SLAB], (1, TILES, TILES)), 0.1)
    with tempfile.TemporaryDirectory() as name:
        for part, voxels in dict(whole=volume, lower=volume[:SLAB], upper=volume[SLAB:], tiny=volume[:8, 90:106, 90:106]).items():
            common.write_nrrd(Path(name) / f"{part}.nrrd", voxels)
        runs = [astuple(measure(arguments.aniso, Path(name), volume[0].size)) for _ in range(arguments.repeats)]
    parts = Parts(*(max(0.0, statistics.median(values)) for values in zip(*runs)))
    common.print_table(["Part", "Measured"], [
        ["Filtering a voxel on a core", f"{1e9 * parts.filtering:.0f} ns"],
        ["Work repeated at a border between ranks", f"{parts.border_planes:.1f} slices"],
        ["Work repeated at a border between threads", f"{parts.thread_border / parts.filtering:.2f} slices"],
        ["Sent to each neighbour in the whole run", f"{parts.halo_planes:.0f} slices"],
        ["Reading and writing a voxel", f"{1e9 * parts.reading:.1f} and {1e9 * parts.writing:.1f} ns"],
        ["Starting, joining and committing", f"{parts.fixed_seconds:.1f} s"],
    ])
    print_model(parts)


if __name__ == "__main__":
    main()

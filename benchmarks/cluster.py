"""Measures the parts of a run across MPI ranks on two cores, and models a cluster from them. Needs Debian's openmpi-bin and mricron-data.

It takes under a minute. What it prints after the machine's name is the end of docs/large-volumes.md.
"""

import json
import os
import shlex
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np

import common

FILTER = "--method ceed --time 3 --lambda 0.02".split()
MPIRUN = "mpirun.openmpi -n 2 --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo".split()

# The measured slab is thin, so that what its border costs stands out.
SLAB, TILES = 16, 2

# The cluster of the model, with one rank on each node. These are assumptions, not measurements. Rates are in bytes a second.
SIDE, DEPTH, CORES = 4096, 2048, 32
NETWORK, NODE_DISK = 10e9, 2e9
FAST, SLOW = 200e9, 20e9
NODES, TARGET = (1, 8, 64), 0.7


@dataclass(frozen=True)
class Parts:
    """What a run consists of. Times for a voxel are in seconds on one core."""

    filtering: float
    border_planes: float
    halo_planes: float
    reading: float
    writing: float
    fixed_seconds: float


def find_denoising(aniso: str, folder: Path) -> tuple[list[str], float]:
    """The options with which filter does what denoise chose, and the time of choosing, which is rank 0's alone."""
    report = folder / "report.json"
    call = [aniso, "denoise", str(folder / "whole.nrrd"), str(folder / "out.nrrd"), "--report", str(report)]
    said = subprocess.run(call, capture_output=True, text=True, check=True).stderr
    line = next(line for line in said.splitlines() if line.startswith("aniso filter "))
    return shlex.split(line)[4:], json.loads(report.read_text())["stage_seconds"]["choose"]


def measure(aniso: str, folder: Path, plane: int, options: Sequence[str], choosing: float) -> Parts:
    def call(name: str, paired: bool) -> list[object]:
        (folder / name).mkdir(exist_ok=True)
        words = [aniso, "filter", folder / f"{name}.nrrd", folder / name / "out.nrrd", *options, "--threads", 1]
        return [*MPIRUN, *["--allow-run-as-root"] * (os.geteuid() == 0), *words, "--mpi"] if paired else words

    def run(name: str, paired: bool = False) -> dict[str, Any]:
        return dict(common.report(call(name, paired), folder / name))

    # A volume of a few voxels shows what does not grow with the volume: starting, joining, compiling the kernels and committing.
    tiny, fixed = run("tiny"), common.run(call("tiny", paired=True)).seconds

    # Two slabs that do not know of each other load the machine as two ranks do, and have no border. The lower is that of rank 0.
    with ThreadPoolExecutor(2) as pool:
        alone, _ = pool.map(run, ["lower", "upper"])
    paired = run("whole", paired=True)

    def work(report: Mapping[str, Any]) -> float:
        """Without the halos' transfer, which is modelled, and as if it had taken the steps of the whole volume."""
        seconds = common.filter_seconds(report) - report["stage_seconds"].get("halos", 0) - common.filter_seconds(tiny)
        return float(seconds / report["steps"] * paired["steps"])

    voxels = SLAB * plane
    read, write = ((paired["stage_seconds"][stage] - tiny["stage_seconds"][stage]) / voxels for stage in ("read", "write"))
    return Parts(
        filtering=work(alone) / voxels,
        border_planes=SLAB * (work(paired) / work(alone) - 1),
        halo_planes=paired["halo_bytes"] / (4 * plane),
        reading=read,
        writing=write,
        fixed_seconds=fixed + choosing,
    )


def model(parts: Parts, nodes: int, file_system: float, depth: int = DEPTH) -> list[float]:
    """The seconds that a rank with two neighbours spends on filtering, halos, files and starting. Nothing is taken to overlap."""
    plane, planes, borders = SIDE * SIDE, depth / nodes, min(2, nodes - 1)
    filtering = plane * parts.filtering * (planes + borders * parts.border_planes) / CORES

    # A rank sends to one neighbour while it receives from the other.
    halos = borders * parts.halo_planes * 4 * plane / NETWORK
    disk = 4 / min(NODE_DISK, file_system / nodes)
    return [filtering, halos, plane * planes * (max(parts.reading, disk) + max(parts.writing, disk)), parts.fixed_seconds]


def efficiency(parts: Parts, nodes: int, file_system: float, depth: int = DEPTH) -> float:
    return sum(model(parts, 1, file_system, depth)) / nodes / sum(model(parts, nodes, file_system, depth))


def describe(parts: Parts) -> dict[str, str]:
    depths = range(NODES[-1], 1 << 17, NODES[-1])
    least = next((depth for depth in depths if efficiency(parts, NODES[-1], FAST, depth) >= TARGET), None)
    return {
        "Filtering a voxel on a core": f"{1e9 * parts.filtering:.0f} ns",
        "Work repeated at a border between ranks": f"{parts.border_planes:.1f} slices",
        "Sent to each neighbour in the whole run": f"{parts.halo_planes:.0f} slices",
        "Reading and writing a voxel": f"{1e9 * parts.reading:.1f} and {1e9 * parts.writing:.1f} ns",
        "Starting, joining, choosing and committing": f"{parts.fixed_seconds:.1f} s",
        f"Model: the least depth for {100 * TARGET:.0f} % on {NODES[-1]} nodes": "none" if least is None else f"{least} slices",
    }


def print_tables(workloads: Mapping[str, Parts]) -> None:
    columns = [describe(parts) for parts in workloads.values()]
    common.print_table(["Part", *workloads], [[part, *(column[part] for column in columns)] for part in columns[0]])
    rows = [
        [
            name, nodes, *(f"{seconds:.1f}" for seconds in model(parts, nodes, FAST)[:3]),
            *(f"{sum(model(parts, nodes, rate)):.1f} s, {100 * efficiency(parts, nodes, rate):.0f} %" for rate in (FAST, SLOW)),
        ]
        for name, parts in workloads.items() for nodes in NODES
    ]
    totals = [f"In all and efficiency, at {FAST / 1e9:.0f} GB/s", f"At {SLOW / 1e9:.0f} GB/s"]
    common.print_table(["Model", "Nodes", "Filtering, s", "Halos, s", "Files, s", *totals], rows)


def main() -> None:
    parser = common.parser(__doc__)
    parser.set_defaults(repeats=3)
    arguments = parser.parse_args()
    print(common.describe_machine(), "\n")
    volume = common.add_noise(np.tile(common.clean_head()[70:70 + 2 * SLAB], (1, TILES, TILES)), 0.1)
    workloads = {}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for part, voxels in dict(whole=volume, lower=volume[:SLAB], upper=volume[SLAB:], tiny=volume[:SLAB, 90:114, 90:114]).items():
            common.write_nrrd(folder / f"{part}.nrrd", voxels)
        for name, (options, choosing) in {"`ceed`, time 3": (FILTER, 0), "`denoise`": find_denoising(arguments.aniso, folder)}.items():
            runs = [astuple(measure(arguments.aniso, folder, volume[0].size, options, choosing)) for _ in range(arguments.repeats)]
            workloads[name] = Parts(*(max(0.0, statistics.median(values)) for values in zip(*runs)))
    print_tables(workloads)


if __name__ == "__main__":
    main()

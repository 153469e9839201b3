"""Measures runs under a memory cap and across MPI ranks, and models a cluster from the latter. Needs Debian's openmpi-bin.

With --huge it filters a volume of more than 2³¹ voxels instead, which takes some 70 GB in the temporary folder (TMPDIR).
"""

import filecmp
import os
import statistics
import tempfile
from pathlib import Path

import numpy as np

import common

FILTER = ["--method", "ceed", "--time", 3, "--lambda", 0.02]
MPIRUN = "mpirun --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo".split()

# The cluster of the model. These are assumptions, not measurements.
SIDE, DEPTH, CORES_PER_NODE, NETWORK, DISK = 4096, 2048, 32, 10e9, 2e9


def capped(aniso: str, source: Path, repeats: int) -> None:
    rows = []
    whole, streamed = source.with_name("whole.nrrd"), source.with_name("streamed.nrrd")
    for command, options in [("filter", FILTER), ("denoise", []), ("perona-malik", []), ("structure", ["--output", "coherence"])]:
        calls = [[aniso, command, source, whole, *options], [aniso, command, source, streamed, *options, "--memory", "256M"]]
        free, held = zip(*([common.run(call) for call in calls] for _ in range(repeats)))
        seconds = [statistics.median(run.seconds for run in runs) for runs in (free, held)]
        peaks = [max(run.peak_bytes for run in runs) / 2**20 for runs in (free, held)]
        cells = [f"{time:.1f} s, {peak:.0f} MiB" for time, peak in zip(seconds, peaks)]
        same = filecmp.cmp(whole, streamed, shallow=False)
        rows.append([command, *cells, f"{seconds[1] / seconds[0]:.1f}", "identical" if same else "DIFFERENT"])
    common.print_table([f"{source.stat().st_size / 1e6:.0f} MB", "No cap", "--memory 256M", "Ratio", "Result"], rows)


def cluster(aniso: str, source: Path, shape: tuple[int, ...], repeats: int) -> None:
    def measure(ranks: int) -> tuple[float, float]:
        launch = [*MPIRUN, *["--allow-run-as-root"] * (os.geteuid() == 0), "-n", ranks]
        call = [*launch, aniso, "filter", source, source.with_name(f"{ranks}.nrrd"), *FILTER, "--mpi", "--threads", 1]
        reports = [common.report(call, source.parent) for _ in range(repeats)]
        return statistics.median(map(common.filter_seconds, reports)), reports[0]["halo_bytes"]

    (alone, _), (paired, sent) = measure(1), measure(2)
    if not filecmp.cmp(source.with_name("1.nrrd"), source.with_name("2.nrrd"), shallow=False):
        raise SystemExit("Two ranks give another result than one.")
    per_voxel, halo_planes = alone / np.prod(shape), sent / 2 / (4 * shape[1] * shape[2])
    print(f"One rank {alone:.2f} s, two {paired:.2f} s: {1e9 * per_voxel:.0f} ns for a voxel on a core.")
    print(f"A rank sends {halo_planes:.0f} planes to each neighbour in the whole run.\n")

    # A rank builds the stencils within their reach of its slab, and the structure tensor of a halo beyond that.
    extra_planes, plane = 2 * 10, SIDE * SIDE
    rows = []
    for nodes in (1, 2, 4, 8, 16, 32, 64):
        compute = per_voxel * plane * (DEPTH / nodes + extra_planes * (nodes > 1)) / CORES_PER_NODE
        halos = 2 * halo_planes * 4 * plane / NETWORK * (nodes > 1)
        read, write = 4 * plane * DEPTH / nodes / DISK, 4 * plane * DEPTH / DISK
        rows.append([nodes, *(f"{seconds:.0f}" for seconds in (compute, halos, read, write, compute + halos + read + write))])
    common.print_table(["Model: nodes", "Compute, s", "Halos", "Read", "Write", "In all"], rows)


def huge(aniso: str, folder: Path) -> None:
    """Bytes, in a stack of equal blocks. Away from its ends the result must repeat too, also across voxel number 2³¹."""
    head = common.clean_head()[70:110]
    block = np.clip(common.add_noise(np.tile(head, (1, 5, 6)), 0.1) * 200 + 25, 0, 255).astype(np.uint8)
    copies = 2**31 // block.size + 3
    source, result = folder / "in.npy", folder / "out.npy"
    volume = np.lib.format.open_memmap(source, "w+", np.uint8, (copies * len(block), *block.shape[1:]))
    volume.reshape(copies, *block.shape)[:] = block
    volume.flush()
    rows = []
    for command, *options in [("filter", "--time", "1", "--lambda", "0.02"), ("perona-malik", "--kappa", "30", "--memory", "1G")]:
        run = common.run([aniso, command, source, result, *options])
        blocks = np.load(result, mmap_mode="r").reshape(copies, *block.shape)
        right = all(np.array_equal(blocks[1], other) for other in blocks[2:-1]) and not np.array_equal(blocks[1], block)
        rows.append([" ".join([command, *options]), f"{run.seconds:.0f} s", f"{run.peak_bytes / 2**30:.2f} GiB", "yes" if right else "NO"])
    common.print_table([f"{volume.size:,} voxels", "Time", "Peak memory", "Filtered, and periodic like the input"], rows)


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--huge", action="store_true", help="filter more than 2³¹ voxels")
    arguments = parser.parse_args()
    print(common.describe_machine(), "\n")
    with tempfile.TemporaryDirectory() as name:
        if arguments.huge:
            huge(arguments.aniso, Path(name))
            return
        volume = common.add_noise(np.tile(common.clean_head(), (3, 2, 2)), 0.1)
        source = common.write_nrrd(Path(name) / "in.nrrd", volume)
        capped(arguments.aniso, source, arguments.repeats)
        cluster(arguments.aniso, source, volume.shape, arguments.repeats)


if __name__ == "__main__":
    main()

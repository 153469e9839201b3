"""Measures runs under a memory cap.

With --huge it filters a volume of more than 2³¹ voxels instead, which takes some 70 GB in the temporary folder (TMPDIR).
"""

import filecmp
import statistics
import tempfile
from pathlib import Path

import numpy as np

import common

FILTER = ["--method", "ceed", "--time", 3, "--lambda", 0.02]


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


if __name__ == "__main__":
    main()

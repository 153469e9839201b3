"""A folder of 512² pictures in one call: how busy the cores are, and whether memory grows with the number of files.

Busy is the processor time over the wall-clock time of all cores. The loop calls the command once for each of a tenth of the files.
"""

import os
import resource
import shutil
import statistics
import tempfile
from pathlib import Path
from typing import Sequence

import numpy as np
from PIL import Image

import common

COMMANDS = [["denoise"], ["denoise", "--same-settings"], ["filter"], ["perona-malik"], ["convert", "--format", "tif"]]


def write_pictures(folder: Path, count: int) -> None:
    y, x = np.mgrid[:512, :512]
    for index in range(count):
        scene = 128 + 50 * np.sign(np.sin(x / 23 + index) * np.cos(y / 31)) + 20 * np.sin((x + y) / 7)
        Image.fromarray(np.clip(common.add_noise(scene, 12, index), 0, 255).astype(np.uint8)).save(folder / f"{index:05}.png")


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_batch(command: Sequence[str], files: Sequence[Path], into: Path) -> tuple[common.Run, float]:
    """One run, and the share of all cores that it kept busy."""
    shutil.rmtree(into, ignore_errors=True)
    before = processor_seconds()
    done = common.run([*command, *files, "--into", into])
    return done, (processor_seconds() - before) / done.seconds / len(os.sched_getaffinity(0))


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--files", type=int, default=200, help="pictures in the folder (default: 200)")
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_pictures(folder, arguments.files)
        files, into = sorted(folder.glob("*.png")), folder / "out"
        quarter, tenth = files[: max(1, len(files) // 4)], files[: max(1, len(files) // 10)]
        for words in COMMANDS:
            command = [arguments.aniso, *words]
            runs = [run_batch(command, files, into) for _ in range(arguments.repeats)]
            seconds = statistics.median(done.seconds for done, _ in runs)
            busy = statistics.median(share for _, share in runs)
            loop = sum(run_batch(command, [file], into)[0].seconds for file in tenth) * len(files) / len(tenth)
            peaks = [run_batch(command, quarter, into)[0].peak_bytes, max(done.peak_bytes for done, _ in runs)]
            rows.append([f"`{' '.join(words)}`", f"{seconds:.1f} s", f"{busy:.0%}", f"{loop:.0f} s", *(f"{p >> 20} MB" for p in peaks)])
    print(common.describe_machine())
    common.print_table(["Command", f"{len(files)} files", "Busy", "A loop", f"Peak for {len(quarter)}", f"Peak for {len(files)}"], rows)


if __name__ == "__main__":
    main()

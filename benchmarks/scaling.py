"""Measures how Aniso's time changes with threads, vector width, size, scales, channels and masks, and the time around the filter.

The two sides of each ratio are run in turns, so that a change in the machine's load strikes both.
"""

import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, Mapping

import numpy as np
from PIL import Image
from skimage import data

import common

Measure = Callable[[], float]

EMPTY_PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
</Project>"""


def build_empty_program(folder: Path) -> Path:
    folder.mkdir()
    (folder / "empty.csproj").write_text(EMPTY_PROJECT)
    (folder / "Program.cs").write_text("return 0;")
    subprocess.run(["dotnet", "build", str(folder), "-c", "Release", "-o", str(folder / "out")], check=True, stdout=subprocess.DEVNULL)
    return folder / "out" / "empty"


def stage_seconds(report: Mapping[str, Any], *stages: str) -> float:
    return float(sum(report["stage_seconds"][stage] for stage in stages))


def main() -> None:
    arguments = common.parser(__doc__).parse_args()
    print(common.describe_machine(), "\n")
    rows = []

    def compare(title: str, first: Measure, second: Measure, unit: str = "s") -> None:
        pairs = [(first(), second()) for _ in range(arguments.repeats)]
        a, b = (statistics.median(side) for side in zip(*pairs))
        rows.append([title, *(f"{value:.{3 if unit == 's' else 0}f} {unit}" for value in (a, b)), f"{a / b:.2f}"])

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        empty = build_empty_program(folder / "empty")
        clean = common.clean_head()
        head = common.write_nrrd(folder / "head.nrrd", common.add_noise(clean, 0.1))
        ridges = common.write_nrrd(folder / "ridges.nrrd", common.fingerprint(2048, None))
        tenfold = common.write_nrrd(folder / "tenfold.nrrd", common.add_noise(np.tile(clean, (5, 2, 1)), 0.1))
        colour = common.write_nrrd(folder / "colour.nrrd", common.add_noise(np.stack([clean] * 3, -1), 0.1), channels=True)
        mask = common.write_nrrd(folder / "mask.nrrd", (clean > 0).astype(np.float32))
        Image.fromarray(np.clip(common.add_noise(data.camera(), 15), 0, 255).astype(np.uint8)).save(folder / "picture.png")

        def command(source: Path, *options: object, method: str = "ceed", time: int = 3, output: str = "out.nrrd") -> list[object]:
            return [arguments.aniso, "filter", source, folder / output, "--method", method, "--time", time, "--lambda", 0.02, *options]

        def seconds(words: list[object], **environment: str) -> Measure:
            return lambda: common.run(words, environment).seconds

        def processor(words: list[object]) -> Measure:
            return lambda: common.run(words).processor_seconds

        def megabytes(words: list[object]) -> Measure:
            return lambda: common.run(words).peak_bytes / 2**20

        def per_update(words: list[object]) -> Measure:
            def measure() -> float:
                report = common.report(words, folder)
                return stage_seconds(report, "trace", "stencils", "step size") / float(report["tensor_updates"])

            return measure

        def stage(words: list[object], *names: str) -> Measure:
            return lambda: stage_seconds(common.report(words, folder), *names)

        def filtering(words: list[object]) -> Measure:
            return lambda: common.filter_seconds(common.report(words, folder))

        workloads = {
            "MRI ceed": command(head),
            "MRI cced": command(head, method="cced", time=10),
            "2D cced": command(ridges, method="cced", time=20),
        }
        for title, words in workloads.items():
            compare(f"{title}: one thread / two", seconds([*words, "--threads", 1]), seconds([*words, "--threads", 2]))
        for title, words in workloads.items():
            compare(f"{title}: the same, filter alone", filtering([*words, "--threads", 1]), filtering([*words, "--threads", 2]))
        for title, words in workloads.items():
            compare(f"{title}: processor time, 32 threads / one", processor([*words, "--threads", 32]), processor([*words, "--threads", 1]))
        for title, words in workloads.items():
            compare(f"{title}: AVX-512 off / on", seconds(words, DOTNET_EnableAVX512="0", ANISO_VECTOR_BITS="256"), seconds(words))
        compare("Ten times the voxels / one: time", seconds(command(tenfold)), seconds(command(head)))
        compare("Ten times the voxels / one: memory", megabytes(command(tenfold)), megabytes(command(head)), "MiB")
        wide = command(head, "--sigma", 4, "--rho", 10)
        compare("A tensor update at σ 4, ρ 10 / at the defaults", per_update(wide), per_update(command(head)))
        compare("Three channels / one", seconds(command(colour)), seconds(command(head)))
        compare("With a mask / without", seconds(command(head, "--mask", mask)), seconds(command(head)))
        zipped = [arguments.aniso, "convert", head, folder / "out.nii.gz"]
        compare("Writing .nii.gz: one thread / two", seconds([*zipped, "--threads", 1]), seconds([*zipped, "--threads", 2]))

        png = command(folder / "picture.png", output="out.png")
        compare("512² PNG, less the filter / an empty program", lambda: seconds(png)() - filtering(png)(), seconds([empty]))
        compare("512² PNG, start to finish / an empty program", seconds(png), seconds([empty]))

        denoise = [arguments.aniso, "denoise", head, folder / "out.nrrd"]
        compare("denoise on the MRI: choosing / filtering", stage(denoise, "choose"), stage(denoise, "stencils", "step size", "steps"))

        hybrid = [arguments.aniso, "filter", head, folder / "out.nrrd", "--method", "hybrid", "--time", 3, "--sigma", 1]
        threshold = 0.01
        same_lambda = float(np.sqrt(-threshold * np.log(0.01 / 0.99)))
        skipping, plain = [*hybrid, "--coherence-threshold", threshold], [*hybrid, "--lambda", same_lambda]
        compare("hybrid with a coherence threshold / with the same λ", filtering(skipping), filtering(plain))

    common.print_table(["First / second", "First", "Second", "Ratio"], rows)


if __name__ == "__main__":
    main()

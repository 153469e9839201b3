"""What the Python package costs beyond the engine: python_package.py WHEEL, with a Python that has NumPy.

A call is compared with the same call in C#, warm and on an image in memory, by the best of several runs of each. The start is the median
over fresh processes, timed from after NumPy's import.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

SHAPES = [(1, 512, 512), (1, 2048, 2048), (128, 128, 128)]
RUNS = 9

START = """
import time, numpy as np
image = np.load("small.npy")
start = time.perf_counter()
import aniso
imported = time.perf_counter()
aniso.{function}(image)
print(imported - start, time.perf_counter() - start)
"""

CALLS = """
import sys, timeit, numpy as np, aniso
for name in sys.argv[2:]:
    image = np.load(name)
    for function in (aniso.filter, aniso.denoise):
        print(min(timeit.repeat(lambda: function(image), number=1, repeat=int(sys.argv[1]))))
"""


def make_image(shape: tuple[int, ...], path: Path) -> Path:
    waves = sum(np.sin(axis / (11 + 6 * number)) for number, axis in enumerate(np.indices(shape, sparse=True)))
    np.save(path, (100 + 40 * np.sign(waves) + np.random.default_rng(0).normal(0, 12, shape)).astype(np.float32).squeeze())
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    wheel = parser.parse_args().wheel
    engines = [Path(name).name for name in zipfile.ZipFile(wheel).namelist() if "aniso-" in Path(name).name]
    print(f"The wheel has {wheel.stat().st_size / 1e6:.1f} MB, with {', '.join(engines)}.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "-t", folder / "site", wheel], check=True)

        def measure(*command: str | Path) -> list[float]:
            environment = {**os.environ, "PYTHONPATH": str(folder / "site")}
            return [float(word) for word in subprocess.check_output(command, cwd=folder, env=environment, text=True).split()]

        make_image((64, 64), folder / "small.npy")
        for function in ("filter", "denoise"):
            imports, totals = zip(*(measure(sys.executable, "-c", START.format(function=function)) for _ in range(RUNS)))
            print(f"Import: {statistics.median(imports):.3f} s; with a first {function} on 64×64: {statistics.median(totals):.3f} s.")

        images = [make_image(shape, folder / f"{number}.npy") for number, shape in enumerate(SHAPES)]
        theirs = measure("dotnet", "run", Path(__file__).resolve().with_name("calls.cs"), "--", str(RUNS), *images)
        ours = measure(sys.executable, "-c", CALLS, str(RUNS), *images)
    print("\n| Image | Function | C# (s) | Python (s) | Difference |\n| --- | --- | --- | --- | --- |")
    for (shape, function), csharp, python in zip([(shape, each) for shape in SHAPES for each in ("filter", "denoise")], theirs, ours):
        size = "×".join(str(length) for length in shape if length > 1)
        print(f"| {size} | {function} | {csharp:.4f} | {python:.4f} | {100 * (python / csharp - 1):+.1f} % |")


if __name__ == "__main__":
    main()

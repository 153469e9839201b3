"""Measures `aniso denoise` on the standard test sets, and on noise that is not one white level.

Set12 is the folder testsets/Set12 of github.com/cszn/FFDNet, and CC (Nam et al., 2016) the folder Real_ccnoise_denoised_part of
github.com/csjunxu/MCWNNM-ICCV2017. A set that is not named is left out.
"""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

import numpy as np
from PIL import Image
from skimage import data

import common
from common import Array

BM3D = "BM3D (Dabov et al., 2007)"
BM4D = "BM4D (Maggioni et al., 2013)"


@dataclass(frozen=True)
class Case:
    """Pairs of a noisy and a clean image, whose mean PSNR makes one row."""

    title: str
    pairs: Sequence[tuple[Array, Array]]
    anchor: str = ""
    options: Sequence[str] = ()


def add_arguments(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--set12", type=Path, help="the folder of Set12")
    parser.add_argument("--cc", type=Path, help="the folder of CC's *_real.png and *_mean.png")
    return parser


def load(path: Path) -> Array:
    return np.asarray(Image.open(path), dtype=np.float32) / 255


def published_sets(set12: Path | None, cc: Path | None) -> Iterator[Case]:
    if set12 is not None:
        cleans = [load(path) for path in sorted(set12.glob("*.png"))]
        for level, anchor in ((15, 32.37), (25, 29.97), (50, 26.72)):
            pairs = [(common.add_noise(clean, level / 255, seed), clean) for seed, clean in enumerate(cleans)]
            yield Case(f"Set12, σ {level} of 255", pairs, f"{anchor}, {BM3D}")
    if cc is not None:
        pairs = [(load(path), load(path.with_name(path.name.replace("_real", "_mean")))) for path in sorted(cc.glob("*_real.png"))]
        yield Case("CC, 15 photographs at high ISO", pairs, "36.88, trained on each camera (Nam et al., 2016)")


def simulated() -> Iterator[Case]:
    random = np.random.default_rng(1)
    camera, astronaut = data.camera()[80:272, 160:352] / 255, data.astronaut()[30:222, 130:322] / 255
    scan = common.clean_head()
    head, rim = scan[58:122, 76:140, 58:122], scan[58:122, :64, :64]
    for level, anchor in ((0.03, 40.7), (0.09, 35.4)):
        yield Case(f"head, σ {level}", [(common.add_noise(head, level), head)], f"{anchor}, {BM4D}")
    yield Case("astronaut, σ 0.1", [(common.add_noise(astronaut, 0.1), astronaut)])
    yield Case("camera, 40 photons at white", [(random.poisson(40 * camera) / 40, camera)])
    for name, clean in (("camera", camera), ("head", head)):
        rising = np.linspace(0.01, 0.12, clean.shape[-1]) * random.standard_normal(clean.shape)
        yield Case(f"{name}, σ from 0.01 to 0.12 along x", [(clean + rising, clean)])
    magnitude = np.hypot(common.add_noise(rim, 0.05), 0.05 * random.standard_normal(rim.shape))
    yield Case("rim, Rician 0.05, with `--rician`", [(magnitude, rim)], options=["--rician"])
    hot = common.add_noise(camera, 0.03) + 3 * (random.random(camera.shape) < 0.002)
    yield Case("camera, σ 0.03 and 3 added to 0.2 %, with `--hot-pixels`", [(hot, camera)], options=["--hot-pixels"])
    grass = data.grass()[:256, :256] / 255
    yield Case("grass, no noise", [(grass, grass)])


def score(aniso: str, noisy: Array, clean: Array, options: Sequence[str]) -> float:
    with tempfile.TemporaryDirectory() as name:
        source = common.write_nrrd(Path(name) / "in.nrrd", noisy, channels=noisy.shape[-1] == 3)
        common.run([aniso, "denoise", source, Path(name) / "out.nrrd", *options])
        return float(common.psnr(common.read_nrrd(Path(name) / "out.nrrd", clean.shape), clean, 1))


def print_tables(arguments: argparse.Namespace) -> None:
    rows = []
    for case in [*published_sets(arguments.set12, arguments.cc), *simulated()]:
        columns = [
            [common.psnr(noisy, clean, 1) for noisy, clean in case.pairs],
            [score(arguments.aniso, noisy, clean, case.options) for noisy, clean in case.pairs],
            [score(arguments.aniso, noisy, clean, [*case.options, "--diffusion-only"]) for noisy, clean in case.pairs],
        ]
        rows.append([case.title, *(f"{np.mean(column):.2f}" for column in columns), case.anchor])
    common.print_table(["PSNR", "Noisy", "aniso denoise", "`--diffusion-only`", "Anchor"], rows)


if __name__ == "__main__":
    print_tables(add_arguments(common.parser(__doc__)).parse_args())

"""What must hold on every processor and system. .ci/arm runs this file under an emulator."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import aniso
from support import ROOT, command, noisy, psnr, same

FOLDERS = [Path(os.environ.get("ANISO_SHARED", ROOT.parent / "shared")).resolve() / "cases", ROOT / "tests" / "cases"]


def load(name):
    """The bundled cases, and those on other people's images where that folder is present."""
    return [(folder, json.loads((folder / name).read_text(encoding="utf-8"))) for folder in FOLDERS if (folder / name).exists()]


CASES = {case["name"]: (folder, case) for folder, cases in load("cases.json") for case in cases}
CONDUCTANCES = {name: (folder, kappas) for folder, inputs in load("conductance.json") for name, kappas in inputs.items()}


@pytest.mark.parametrize("name", CASES)
def test_reference_case(name):
    folder, case = CASES[name]
    command(case["command"], *(folder / file for file in case["inputs"]), "out.nrrd", *case["options"], "--type", "float32")
    expected, actual = aniso.read(folder / case["expected"]).data, aniso.read("out.nrrd").data
    assert actual.shape == expected.shape and np.isfinite(actual).all()
    assert psnr(expected, actual) >= case["min_psnr"]


@pytest.mark.parametrize("name", CONDUCTANCES)
def test_reference_conductances(name):
    folder, kappas = CONDUCTANCES[name]
    found = json.loads(command("conductance", folder / name, "--json").stdout)
    assert {estimator: found[estimator] for estimator in kappas} == pytest.approx(kappas, rel=0.005)


@pytest.mark.parametrize("shape", [(50, 61), (14, 22, 27)])
@pytest.mark.parametrize("line", [
    "filter --time 2",
    "filter --time 2 --method cced",
    "filter --time 1 --lambda 30 --no-adimensionize --noise-model sd=12 --patches 1",
    "perona-malik",
    "structure --output coherence",
])
def test_pixels_without_data_come_out_as_in_the_dotnet_tool(tool, line, shape):
    """Processors differ in what NaN gives in a minimum, a maximum and a conversion to an integer."""
    image = noisy(*shape)
    image[..., 8:19, 5:16] = image[..., 20, 21] = np.nan
    np.save("in.npy", image)
    name, *options = line.split()
    command(name, "in.npy", "native.npy", *options)
    assert tool(name, "in.npy", "tool.npy", *options).returncode == 0
    expected, actual = np.load("tool.npy"), np.load("native.npy")
    same(np.isnan(expected), np.isnan(actual))
    assert psnr(expected, actual) >= 60


def test_the_package_and_the_command_denoise_alike_with_any_threads():
    image = noisy(16, 30, 34)
    np.save("in.npy", image)
    command("denoise", "in.npy", "out.npy", "--threads", 1)
    same(np.load("out.npy"), aniso.denoise(image, threads=3))
    assert np.std(np.load("out.npy") - noisy(16, 30, 34, sd=0)) < 12 / 2


@pytest.mark.parametrize("name", ["a.nii.gz", "a.zarr", "a.tif", "a.h5", "a.mhd"])
def test_an_image_replaces_its_own_input(name):
    image = noisy(5, 20, 24)
    aniso.write(name, image)
    command("perona-malik", name, name, "--force")
    same(aniso.perona_malik(image), aniso.read(name).data)
    assert not list(Path().glob(".aniso-*"))

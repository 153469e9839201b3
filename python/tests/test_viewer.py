"""The Python call that the viewer offers writes what its command writes."""

import json
import re
import shlex
import subprocess
import urllib.request

import numpy as np
import pytest

import aniso
from support import command, noisy, same

BY_HAND = "method=ceed&time=2&lambda=30&sigma=0.5&rho=1&exponent=2&alpha=0.01&adimensionize=false&model=true&patches=1"


def get_offer(arguments, query):
    with subprocess.Popen(["aniso", "view", *arguments, "--no-open"], stdout=subprocess.PIPE, text=True) as viewer:
        try:
            root, token = re.search(r"(http://127\.0\.0\.1:\d+)/\?(token=\w+)", viewer.stdout.readline()).groups()
            return json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{root}/api/command?{token}&{query}"))
        finally:
            viewer.terminate()


@pytest.mark.filterwarnings("ignore:.*for alpha")
@pytest.mark.parametrize("options, query", [
    ("--mask plain.npy --type float32 --spacing 1,2 --slices --memory 2G", "denoise=true&rician=true&strength=0.5"),
    ("--mask turned.nrrd --nodata 100", BY_HAND),
    ("--mask elsewhere.nrrd --format nii", "denoise=true&noiseModel=sd%3D9&hotPixels=true"),
    ("--mask signed.mrc", "denoise=true"),
    ("--mask painted.png", "denoise=true&slices=true"),
])
def test_the_offered_call_writes_what_the_offered_command_writes(options, query):
    name = "it's a scan.nrrd"
    aniso.write(name, noisy(10, 16, 20).astype(np.int16), spacing=1, origin=(0, 0, 0), directions=np.eye(3)[::-1])
    mask = (np.indices((10, 16, 20)).T @ [1, 2, 3] > 30).T.astype(np.uint8)
    np.save("plain.npy", mask)
    aniso.write("painted.png", mask[2, ..., None] * np.uint8([0, 9, 0, 0]) + np.uint8([0, 0, 0, 255]), channel_axis=-1)
    aniso.write("signed.mrc", (mask - 128.0).astype(np.int8))
    aniso.write(
        "turned.nrrd", mask.transpose(1, 2, 0)[:, ::-1], spacing=1, origin=(19, 0, 0), directions=[(0, 1, 0), (-1, 0, 0), (0, 0, 1)])
    aniso.write("elsewhere.nrrd", mask, spacing=1, origin=(500, 0, 0), directions=[(0, 0, 1), (0, 1, 0), (-1, 0, 0)])

    offer = get_offer([name, *options.split()], query)
    _, verb, source, output, *words = shlex.split(offer["command"])
    command(verb, source, f"by command {output}", *words)
    exec(offer["python"], {})
    expected, actual = aniso.read(f"by command {output}"), aniso.read(output)
    same(expected.data, actual.data)
    assert expected.spacing == actual.spacing

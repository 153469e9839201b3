"""Times Perona-Malik diffusion, the filter alone, beside ITK's and OpenCV's.

Needs Debian's libinsighttoolkit5-dev, cmake, g++ and python3-opencv. Aniso's time includes compiling its kernels.
"""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from skimage import data

import common


def build_itk(folder: Path) -> Path:
    source = Path(__file__).parent / "itk-gradient"
    configure = ["cmake", "-S", str(source), "-B", str(folder), "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS=-march=native"]
    for command in (configure, ["cmake", "--build", str(folder)]):
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return folder / "itk-gradient"


def main() -> None:
    arguments = common.parser(__doc__).parse_args()
    print(common.describe_machine(), "\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source, ours, theirs = folder / "in.nrrd", folder / "aniso.nrrd", folder / "peer.nrrd"

        def aniso(*options: object) -> float:
            command = [arguments.aniso, "perona-malik", source, ours, *options]
            return statistics.median(common.filter_seconds(common.report(command, folder)) for _ in range(arguments.repeats))

        head = common.add_noise(common.clean_head(), 0.1)
        common.write_nrrd(source, head)
        peer = [str(word) for word in (build_itk(folder / "itk"), source, theirs, 10, 0.05, 1.5)]
        itk = statistics.median(float(subprocess.check_output(peer)) for _ in range(3))
        volume = aniso("--iterations", 10, "--step", 0.05, "--itk-conductance", 1.5)
        agreement = common.psnr(common.read_nrrd(ours, head.shape), common.read_nrrd(theirs, head.shape))
        if not agreement >= 60:
            raise SystemExit(f"The results agree with ITK's to {agreement:.1f} dB only, so there is no ratio to give.")

        # OpenCV couples eight neighbours and rounds to bytes at each iteration, so only the times can be compared.
        picture = np.clip(common.add_noise(np.tile(data.astronaut(), (4, 4, 1)), 10), 0, 255).astype(np.uint8)
        common.write_nrrd(source, picture, channels=True)
        opencv = []
        for _ in range(arguments.repeats):
            start = time.perf_counter()
            cv2.ximgproc.anisotropicDiffusion(picture, 0.1, 0.02, 20)
            opencv.append(time.perf_counter() - start)
        colour = aniso("--iterations", 20, "--kappa", 20)

    rows = [
        ("MRI, 10 iterations", "ITK 5.2", itk, volume, f"{agreement:.0f} dB"),
        ("2048² RGB, 20 iterations", f"OpenCV {cv2.__version__}", statistics.median(opencv), colour, "another scheme"),
    ]
    common.print_table(
        ["Workload", "Peer", "Its time", "Aniso", "Agreement", "Ratio"],
        [[title, by, f"{slow:.2f} s", f"{fast:.3f} s", agrees, f"{slow / fast:.1f}×"] for title, by, slow, fast, agrees in rows],
    )


if __name__ == "__main__":
    main()

"""Times `aniso denoise` on pictures of 4 megapixels beside OpenCV's non-local means, and compares their quality.

Aniso is timed as a whole process with its files, and gets no parameters. OpenCV is timed as a call, with its default windows and the
strength that is best on a crop of the clean picture. It needs Debian's python3-opencv.
"""

import statistics
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
import numpy.typing as npt
from PIL import Image
from skimage import data

import common

Bytes = npt.NDArray[np.uint8]

NOISE = 25


def non_local_means(noisy: Bytes, strength: float) -> Bytes:
    result: Bytes = (
        cv2.fastNlMeansDenoising(noisy, None, strength) if noisy.ndim == 2
        else cv2.fastNlMeansDenoisingColored(np.ascontiguousarray(noisy[..., ::-1]), None, strength, strength)[..., ::-1]
    )
    return result


def psnr(result: Bytes, clean: Bytes) -> float:
    return float(common.psnr(result.astype(np.float32), clean.astype(np.float32), 255))


def main() -> None:
    arguments = common.parser(__doc__).parse_args()
    print(common.describe_machine(), f"and OpenCV {cv2.__version__}\n")
    rows = []
    with tempfile.TemporaryDirectory() as name:
        source, output = Path(name) / "in.tif", Path(name) / "out.tif"
        for title, tile in (("2048² grey", data.camera()), ("2048² RGB", data.astronaut())):
            clean = np.tile(tile, (4, 4, 1)[:tile.ndim])
            noisy = np.clip(np.round(common.add_noise(clean, NOISE)), 0, 255).astype(np.uint8)
            Image.fromarray(noisy).save(source)
            strength = max(range(4, 32, 2), key=lambda h: psnr(non_local_means(noisy[:512, :512], h), tile))
            ours, theirs = [], []
            for _ in range(arguments.repeats):
                ours.append(common.run([arguments.aniso, "denoise", source, output]).seconds)
                start = time.perf_counter()
                result = non_local_means(noisy, strength)
                theirs.append(time.perf_counter() - start)
            rows.append([
                title, f"{statistics.median(ours):.2f} s", f"{psnr(np.asarray(Image.open(output)), clean):.2f} dB",
                f"{statistics.median(theirs):.2f} s", f"{psnr(result, clean):.2f} dB",
            ])
    common.print_table([f"Noise of {NOISE} in 255", "aniso denoise", "PSNR", "fastNlMeansDenoising", "PSNR"], rows)


if __name__ == "__main__":
    main()

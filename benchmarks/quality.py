"""Measures how well `aniso denoise` does with no parameters, beside scikit-image's methods tuned on the clean image.

Also prints the tables of real_noise.py, what it gains on other kinds of noise,
and how the estimators of Perona-Malik's kappa compare.
"""

import io
import tempfile
from pathlib import Path
from typing import Callable, Sequence

import numpy as np
from PIL import Image
from scipy import ndimage, optimize
from skimage import data, restoration

import common
import real_noise
from common import Array

NOISES = (0.04, 0.1)


def pictures() -> dict[str, Array]:
    return {
        "camera[80:272, 160:352]": data.camera()[80:272, 160:352] / 255,
        "coins[20:212, 20:212]": data.coins()[20:212, 20:212] / 255,
        "brick[0:192, 0:192]": data.brick()[:192, :192] / 255,
        "astronaut[30:222, 130:322]": data.astronaut()[30:222, 130:322] / 255,
        "ch2[70:110, 80:128, 60:108]": common.clean_head()[70:110, 80:128, 60:108],
    }


def further_pictures() -> dict[str, Array]:
    return {
        "coffee[100:292, 200:392]": data.coffee()[100:292, 200:392] / 255,
        "page[0:191, 100:292]": data.page()[:, 100:292] / 255,
        "clock[60:252, 110:302]": data.clock()[60:252, 110:302] / 255,
        "camera[300:492, 200:392]": data.camera()[300:492, 200:392] / 255,
        "ch2[20:60, 120:168, 40:88]": common.clean_head()[20:60, 120:168, 40:88],
    }


def is_colour(image: Array) -> bool:
    return bool(image.shape[-1] == 3)


def tuned(denoise: Callable[[float], Array], clean: Array, low: float, high: float) -> float:
    """The best PSNR over one parameter."""
    best = optimize.minimize_scalar(
        lambda log: -common.psnr(denoise(float(np.exp(log))), clean, 1),
        bounds=np.log([low, high]), method="bounded", options={"xatol": 0.03}
    )
    return float(-best.fun)


def total_variation(noisy: Array, clean: Array, noise: float) -> float:
    axis = -1 if is_colour(clean) else None
    return tuned(lambda weight: restoration.denoise_tv_chambolle(noisy, weight, channel_axis=axis), clean, noise / 10, noise * 4)


def non_local_means(noisy: Array, clean: Array, noise: float) -> float:
    axis = -1 if is_colour(clean) else None
    size, distance = (3, 3) if clean.ndim == 3 and axis is None else (5, 6)
    return tuned(
        lambda h: restoration.denoise_nl_means(noisy, size, distance, h, sigma=noise, channel_axis=axis), clean, noise / 5, noise * 2
    )


def as_jpeg(image: Array, quality: int) -> Array:
    file = io.BytesIO()
    Image.fromarray(np.round(np.clip(image, 0, 1) * 255).astype(np.uint8)).save(file, "jpeg", quality=quality)
    return np.asarray(Image.open(file)) / 255


def other_noises(clean: Array) -> dict[str, Array]:
    random = np.random.default_rng(2)
    white, other = random.standard_normal((2, *clean.shape))
    blurred = ndimage.gaussian_filter(white, 0.8)
    slices = (clean + 0.06 * white).reshape(-1, *clean.shape[-2:])
    return {
        "Poisson, 40 counts at white": random.poisson(40 * clean) / 40,
        "Rician, 0.08": np.hypot(clean + 0.08 * white, 0.08 * other),
        "Gaussian 0.15, clipped to 0..1": np.clip(clean + 0.15 * white, 0, 1),
        "Gaussian 0.06, blurred by 0.8 pixels": clean + 0.06 * blurred / blurred.std(),
        "Gaussian 0.08, interpolated twofold": clean + ndimage.zoom(0.08 * white[(slice(None, None, 2),) * clean.ndim], 2, order=1),
        "Gaussian 0.06, then JPEG at quality 50": np.stack([as_jpeg(one, 50) for one in slices]).reshape(clean.shape),
        "none": clean,
    }


def main() -> None:
    arguments = real_noise.add_arguments(common.parser(__doc__)).parse_args()
    real_noise.print_tables(arguments)
    with tempfile.TemporaryDirectory() as name:
        source, result = Path(name) / "in.nrrd", Path(name) / "out.nrrd"

        def aniso(noisy: Array, clean: Array, command: str = "denoise", options: Sequence[object] = ()) -> float:
            common.write_nrrd(source, noisy, channels=is_colour(noisy))
            common.run([arguments.aniso, command, source, result, *options])
            return common.psnr(common.read_nrrd(result, clean.shape), clean, 1)

        rows = []
        for title, clean in {**pictures(), **further_pictures()}.items():
            noisy = [(common.add_noise(clean, noise), noise) for noise in NOISES]
            columns = [
                [aniso(image, clean) for image, _ in noisy],
                [total_variation(image, clean, noise) for image, noise in noisy],
                [non_local_means(image, clean, noise) for image, noise in noisy],
            ]
            rows.append([title, *(" / ".join(f"{value:.2f}" for value in column) for column in columns)])
        common.print_table(["PSNR at noise 0.04 / 0.1", "aniso denoise", "total variation, tuned", "non-local means, tuned"], rows)

        cleans = [image for title, image in pictures().items() if title.startswith(("camera", "ch2"))]
        noises = [other_noises(clean) for clean in cleans]
        common.print_table(
            ["PSNR before → after", "camera", "ch2"],
            [
                [kind, *(f"{common.psnr(u[kind], clean, 1):.1f} → {aniso(u[kind], clean):.1f}" for u, clean in zip(noises, cleans))]
                for kind in noises[0]
            ],
        )

        def mean_psnr(estimator: str, iterations: int) -> str:
            options = ["--kappa", estimator, "--iterations", iterations]
            pairs = [(common.add_noise(clean, noise), clean) for clean in pictures().values() for noise in NOISES]
            scores = [aniso(noisy, clean, "perona-malik", options) for noisy, clean in pairs]
            return f"{np.mean(scores):.2f}"

        counts = (5, 10, 20)
        common.print_table(
            ["Mean PSNR of perona-malik", *(f"{count} iterations" for count in counts)],
            [[estimator, *(mean_psnr(estimator, count) for count in counts)] for estimator in ("canny", "mad", "morphological")],
        )


if __name__ == "__main__":
    main()

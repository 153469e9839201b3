"""Anisotropic diffusion for 2D and 3D images: removes noise, and keeps edges and fibres.

Examples
--------
>>> import aniso
>>> clean = aniso.denoise(stack, spacing=(2.0, 0.5, 0.5))
>>> ridges = aniso.filter(picture, method="cced", time=20, lambda_=0.02, channel_axis=-1)
>>> aniso.write("clean.nii.gz", aniso.denoise(aniso.read("scan.nii.gz")))
"""

from ._denoising import choose, denoise, estimate_noise
from ._files import read, write
from ._filters import filter, linear, perona_malik, structure_tensor
from ._image import Image
from ._library import AnisoWarning

__version__ = "1.0.0"
__all__ = [
    "AnisoWarning", "Image", "choose", "denoise", "estimate_noise", "filter", "linear", "perona_malik", "read", "structure_tensor", "write",
]

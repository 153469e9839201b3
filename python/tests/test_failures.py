import inspect
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import aniso
from support import command, linux_only, noisy, python, same

IMAGE = noisy(20, 24)
FUNCTIONS = {
    "denoise": aniso.denoise, "filter": aniso.filter, "perona-malik": aniso.perona_malik, "linear": aniso.linear,
    "structure": aniso.structure_tensor,
}


@pytest.mark.parametrize("function, keyword, value", [
    *((aniso.filter, *case) for case in [
        ("lambda_", -1), ("lambda_", "big"), ("time", float("nan")), ("time", 10 ** 400), ("time", 1e30), ("method", "best"), ("step", 0.1),
        ("steps_per_update", 1.5), ("rician", True), ("slices", "yes"), ("spacing", (1, 2, 3)), ("spacing", (0, 1)), ("spacing", "a"),
        ("spacing", (np.inf, 1)), ("channel_axis", 2), ("channel_axis", True), ("axes", "yy"), ("axes", "zyx"), ("mask", np.ones(3)),
        ("mask", "mask.nii"), ("out", np.empty(3)), ("out", [[0]]), ("out", np.empty((20, 24), complex)), ("type", "real"), ("type", bool),
        ("threads", 0), ("memory", "lots"), ("memory", -1), ("scratch", "nowhere"), ("progress", 3), ("report", "a.json"),
        ("frames", [0.5]), ("frames", {9: None}), ("sigma", object()), ("noise_model", "sd="), ("along_time", True), ("guide", "luminance"),
    ]),
    (aniso.denoise, "strength", -1), (aniso.denoise, "noise", [1, 2]), (aniso.perona_malik, "kappa", "guess"),
    (aniso.perona_malik, "region", np.s_[::2, :]), (aniso.perona_malik, "step", 9), (aniso.structure_tensor, "output", "all"),
    (aniso.linear, "tensors", np.ones((20, 24))), (aniso.linear, "tensors", np.ones((20, 24, 2))),
    (aniso.linear, "tensors", -np.ones((20, 24, 3))),
], ids=lambda value: getattr(value, "__name__", repr(value)[:20]))
def test_a_bad_option_is_named(function, keyword, value):
    with pytest.raises(ValueError, match=rf"\b{keyword}\b"):
        function(IMAGE, **{keyword: value})


@pytest.mark.parametrize("image", [IMAGE > 0, IMAGE * 1j, np.empty((0, 4)), np.float32(1), np.ones((2,) * 6), "a.png", None, [[1], [1, 2]]])
def test_what_is_no_image_is_refused(image):
    with pytest.raises(ValueError, match="image"):
        aniso.denoise(image)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_option_of_the_command_is_a_documented_keyword(name):
    options = set(re.findall(r"^  --([\w-]+)", command(name, "--help").stdout, re.MULTILINE))
    for_processes = {"mpi", "quiet", "into", "skip-existing", "same-settings", "residual", "picture"}
    keywords = {option.replace("-", "_").replace("lambda", "lambda_") for option in options - for_processes}
    taken = {keyword for function in (FUNCTIONS[name], aniso.read, aniso.write) for keyword in inspect.signature(function).parameters}
    assert len(keywords) > 15 and keywords <= taken


@pytest.mark.parametrize("name", [name for name in aniso.__all__ if name.islower()])
def test_every_keyword_is_documented(name):
    function = getattr(aniso, name)
    documented = re.findall(r"\w+", " ".join(re.findall(r"^(\w[\w, ]*?)(?: :.*)?\n ", inspect.getdoc(function), re.MULTILINE)))
    assert set(inspect.signature(function).parameters) <= set(documented)


def test_too_little_memory_is_a_memory_error():
    with pytest.raises(MemoryError, match="memory"):
        aniso.filter(noisy(40, 100, 100), memory="100K")


@linux_only
def test_a_result_that_would_exhaust_the_memory_is_refused_before_it_is_touched():
    sizes = dict(re.findall(r"(\w+): +(\d+) kB", Path("/proc/meminfo").read_text()))
    image = np.broadcast_to(IMAGE[0, 0], (int(sizes["MemTotal"]) // 4096 - 1, 1024, 1024))
    with pytest.raises(MemoryError):
        aniso.perona_malik(image, kappa=1, slices=True, progress=lambda done: pytest.fail("It has started."))


def test_a_memory_limit_streams_and_changes_nothing():
    image, report = noisy(160, 100, 100), {}
    same(aniso.filter(image, time=0.2), aniso.filter(image, time=0.2, memory="24M", scratch=".", report=report))
    assert report["streamed"] and report["notes"]


@linux_only
@pytest.mark.parametrize("first", ["", "aniso.filter(np.ones((9, 9)))"])
def test_a_full_address_space_is_a_memory_error(first):
    assert python(f"""
        import resource, numpy as np, aniso
        image, out = np.ones((100, 1000, 1000), "u1"), np.empty((100, 1000, 1000), "u1")
        {first}
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 100_000_000,) * 2)
        try:
            aniso.filter(image, out=out)
        except MemoryError:
            print("refused")
    """) == "refused"


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(aniso.AnisoWarning, match="clipped.*type='float32'") as caught:
        assert aniso.filter(IMAGE * 9, type=np.uint8).max() == 255
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(aniso.AnisoWarning):
        warnings.simplefilter("error")
        aniso.filter(IMAGE * 9, type=np.uint8)

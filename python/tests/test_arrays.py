import tracemalloc

import numpy as np
import pytest

import aniso
from support import linux_only, noisy, pattern, psnr, python, same

pytestmark = pytest.mark.filterwarnings("error::aniso.AnisoWarning")


@pytest.mark.parametrize("dtype", "u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 >u2 >f4 >f8".split())
def test_the_result_has_the_inputs_type_and_scale(dtype):
    values = noisy(30, 41).round().clip(0, 255)
    result = aniso.filter(values.astype(dtype), time=3)
    expected = aniso.filter(values, time=3)
    same((expected if result.dtype.kind == "f" else expected.round()).astype(dtype), result)


@pytest.mark.parametrize("view", [
    lambda a: a[::-1, ::2, 1::3], lambda a: a.T, np.asfortranarray, lambda a: np.broadcast_to(a[0], a.shape), lambda a: a[:, 3],
    lambda a: np.frombuffer(b"x" + a.tobytes(), a.dtype, offset=1).reshape(a.shape), lambda a: a[0, 0], lambda a: a[:1, :1, :1],
])
def test_any_strides_work_and_the_input_stays(view):
    image = view(noisy(12, 20, 31))
    image.flags.writeable = False
    copy = image.copy(order="C")
    same(aniso.filter(copy), aniso.filter(image))
    same(copy, image)


def test_contiguous_floats_are_not_copied():
    image, out = noisy(500, 500), np.empty((500, 500), np.float32)
    tracemalloc.start()
    aniso.perona_malik(image, out=out, iterations=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < image.nbytes / 4


@linux_only
def test_the_engine_holds_no_copy_either():
    grown = python("""
        import resource, numpy as np, aniso
        image = np.ones((64, 1024, 1024), np.float32)
        out = image.copy()
        aniso.perona_malik(image[:2, :9, :9], kappa=1)
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        aniso.perona_malik(image, out=out, kappa=1, iterations=1, slices=True)
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    """)
    assert int(grown) < 64 * 1024


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_channels_may_lie_anywhere(axis):
    image = np.stack([noisy(24, 30, seed=seed) for seed in range(3)], -1)
    expected = aniso.filter(image, channel_axis=-1)
    same(np.moveaxis(expected, -1, axis), aniso.filter(np.moveaxis(image, -1, axis), channel_axis=axis))


def test_time_points_are_filtered_apart():
    series = np.stack([noisy(6, 20, 22, seed=seed) for seed in range(2)])
    same(np.stack([aniso.filter(volume) for volume in series]), aniso.filter(series))
    same(aniso.filter(series[0], slices=True), aniso.filter(series[0], axes="tyx"))


def test_spacing_and_tensors_are_in_the_stated_order():
    point = np.zeros((21, 31, 41), np.float32)
    point[10, 15, 20] = 1
    tensors = np.broadcast_to(np.float32([1, 0, 0, 2, 0, 3]), (*point.shape, 6))
    result = aniso.linear(point, tensors, time=1, spacing=(2, 1, 0.5))
    variances = [(result * (axis - centre) ** 2).sum() for axis, centre in zip(np.indices(point.shape), (10, 15, 20))]
    np.testing.assert_allclose(variances, [2 * 3 / 4, 2 * 2 / 1, 2 * 1 / 0.25], rtol=1e-3)


def test_the_structure_tensor_has_x_first():
    ramp = np.add.outer(2 * np.arange(40.0), 3 * np.arange(50.0))
    tensor = aniso.structure_tensor(ramp, spacing=(0.5, 1), rho=1)
    assert (tensor.shape, tensor.dtype) == ((40, 50, 3), np.float32)
    np.testing.assert_allclose(tensor[20, 25], [9, 12, 16], rtol=1e-3)
    assert aniso.structure_tensor(np.stack([ramp, ramp]), channel_axis=0, output="coherence").shape == (40, 50)


@pytest.mark.parametrize("convert", [lambda m: m, lambda m: m.astype("i1"), lambda m: m * 0.5, lambda m: m[0], lambda m: m.tolist()])
def test_masked_pixels_keep_their_value_and_affect_nothing(convert):
    image = noisy(5, 24, 30)
    mask = np.broadcast_to(np.arange(30) > 8, image.shape)
    expected = np.where(mask, aniso.filter(np.where(mask, image, np.float32("nan"))), image)
    same(expected, aniso.filter(image, mask=convert(mask)))


def test_a_masked_array_brings_its_mask():
    image = np.ma.masked_greater(noisy(24, 30), 170)
    result = aniso.filter(image)
    same(image.mask, result.mask)
    same(aniso.filter(image.data, mask=~image.mask), result.data)


def test_out_is_filled_and_returned():
    image = noisy(24, 30)
    expected = aniso.filter(image)
    for out in (np.empty((30, 48), "f4").T[::-2], np.empty((24, 30), ">f8"), image):
        assert aniso.filter(image, out=out) is out
        same(expected.astype(out.dtype), out)


def test_out_may_overlap_the_image():
    image = noisy(24, 30)
    image[3, 4] = np.nan
    expected = aniso.filter(image)
    same(expected, aniso.filter(image, out=image[::-1]))


def test_frames_are_the_earlier_states():
    image, frames = noisy(24, 30), dict.fromkeys([0, 1.0])
    result = aniso.perona_malik(image, kappa=20, time=2, step=0.125, frames=frames)
    same(image, frames[0])
    same(aniso.perona_malik(image, kappa=20, time=1, step=0.125), frames[1])
    same(aniso.perona_malik(image, kappa=20, time=2, step=0.125), result)


def test_a_region_is_in_the_arrays_order():
    image, whole, part = noisy(40, 60), {}, {}
    aniso.perona_malik(image, region=np.s_[:20, -30:], report=whole)
    aniso.perona_malik(image[:20, -30:], report=part)
    assert whole["parameters"]["kappa"] == part["parameters"]["kappa"]


def test_denoise_removes_noise():
    image = noisy(96, 96)
    assert psnr(pattern(96, 96), aniso.denoise(image)) > psnr(pattern(96, 96), image) + 6


def test_noise_is_estimated_for_each_channel():
    assert aniso.estimate_noise(noisy(128, 128)) == pytest.approx(12, rel=0.1)
    both = np.stack([noisy(128, 128, sd=4), noisy(128, 128, sd=20, seed=1)])
    assert aniso.estimate_noise(both, channel_axis=0) == pytest.approx([4, 20], rel=0.15)


@pytest.mark.parametrize("description, options", [
    ({}, {}), ({"spacing": (2, 0.5, 0.5)}, {"diffusion_only": True}), ({}, {"slices": True, "nodata": 0, "strength": 1.5}),
    ({"axes": "tyx"}, {"along_time": True, "hot_pixels": True}), ({"channel_axis": 0}, {"rician": True}), ({}, {"noise": 0}),
])
def test_the_chosen_parameters_give_the_same_through_filter(description, options):
    image, report = noisy(6, 40, 44), {}
    image[:, :5] = 0
    expected = aniso.denoise(image, report=report, **description, **options)
    assert aniso.choose(image, **description, **options) == report["parameters"]
    same(expected, aniso.filter(image, **description, **report["parameters"]))


@pytest.mark.parametrize("function, options", [
    (aniso.filter, {"method": "hybrid", "coherence_threshold": 1e-3}), (aniso.filter, {"scheme": "kroon"}),
    (aniso.filter, {"noise_model": "auto", "patches": 1}), (aniso.perona_malik, {}), (aniso.perona_malik, {"time": 0.9, "kappa": "mad"}),
    (aniso.perona_malik, {"itk_conductance": 2}), (aniso.perona_malik, {"time": 0}), (aniso.structure_tensor, {"output": "kappa"}),
])
def test_the_parameters_of_any_report_can_be_given_back(function, options):
    image, report = noisy(30, 34), {}
    expected = function(image, report=report, **options)
    np.testing.assert_allclose(function(image, **report["parameters"]), expected, rtol=1e-6)


def test_colours_without_a_channel_axis_are_pointed_out():
    with pytest.warns(aniso.AnisoWarning, match="channel_axis=-1"):
        result = aniso.filter(noisy(20, 20, 3))
    same(result, aniso.filter(noisy(20, 20, 3), axes="zyx"))

import os
import signal
from pathlib import Path

import numpy as np
import pytest

import aniso
from support import linux_only, noisy, pattern, psnr, same

da = pytest.importorskip("dask.array")
pytestmark = pytest.mark.filterwarnings("ignore::aniso.AnisoWarning")
ABSOLUTE = {"no_adimensionize": True, "lambda_": 30}


def agree(function, image, chunks, **options):
    lazy, report = da.from_array(image, chunks), {}
    result = function(lazy, report=report, **options)
    assert (result.chunks, result.dtype) == (lazy.chunks, image.dtype)
    assert any(0 < 4 * depth <= length for depth, length in zip(report["overlap"], image.shape)), "It would be one chunk."
    expected, result = function(image, **options), result.compute()
    same(np.isnan(expected), np.isnan(result))
    assert psnr(expected, result) >= 55
    return expected, result


def uneven(*shape):
    """Its noise grows along x."""
    return pattern(*shape) + np.random.default_rng(1).standard_normal(shape, np.float32) * np.linspace(4, 24, shape[-1], dtype="f4")


@pytest.mark.parametrize("chunks", [(70, 101), (1, -1), ((3, 150, 0, 47), (200, 30))])
def test_a_picture_has_no_seams(chunks):
    expected, result = agree(aniso.denoise, uneven(200, 230), chunks)
    assert abs(expected - result).max() < 0.02 * np.ptp(expected)


@pytest.mark.parametrize("shape, chunks, options", [
    ((60, 64, 70), 30, {}),
    ((20, 90, 40), (7, 31, 40), {"spacing": (3, 1, 1), "rician": True, "hot_pixels": True}),
    ((170, 60, 3), (80, 60, 1), {"channel_axis": -1}),
    ((2, 90, 100), (1, 40, 40), {"channel_axis": 0, "diffusion_only": True, "strength": 2}),
    ((4, 170, 50), (3, 80, 50), {"slices": True}),
    ((3, 170, 50), (2, 80, 50), {"axes": "tyx"}),
    ((64, 2, 30, 30), (30, 1, 30, 30), {"along_time": True}),
    ((170, 1, 60), (80, 1, 60), {}),
    ((60, 170, 1), (60, 80, 1), {"spacing": (0.1, 0.1, 5)}),
])
def test_denoise_agrees_with_the_whole_array(shape, chunks, options):
    image = uneven(*shape) * (1 + np.arange(shape[0], dtype="f4") / shape[0]).reshape(-1, *[1] * (len(shape) - 1))
    agree(aniso.denoise, image, chunks, **options)


@pytest.mark.parametrize("options", [
    {"method": "ced", "time": 10}, {"method": "cced", "time": 20}, {"method": "eed", "time": 5, "spacing": (0.5, 1)},
    {"scheme": "scharr", "time": 3}, {"method": "cced", "time": 5, "noise_model": "auto", "patches": 1},
])
def test_filter_agrees_where_some_chunks_are_calm(options):
    image = noisy(200, 240)
    image[:, 90:] = 100 + 6 * np.random.default_rng(2).standard_normal((200, 150))
    agree(aniso.filter, image, 60, **ABSOLUTE, **options)


@pytest.mark.parametrize("side", [900, 2300])
def test_filter_agrees_where_the_sample_may_miss_the_only_lines(side):
    image = (100 + 8 * np.random.default_rng(3).standard_normal((side, side))).astype("f4")
    image[:12, :12] += 60 * np.sin(np.arange(12))
    agree(aniso.filter, image, 500, method="cced", time=10, no_adimensionize=True, lambda_=150)


@pytest.mark.parametrize("lazy", [False, True])
def test_pixels_without_data_are_left_out(lazy):
    image = noisy(2, 200, 180).astype(">f4")
    image[:, 50:60, 80:100] = np.nan
    mask = np.broadcast_to(np.arange(200)[:, None] < 90, (200, 180))
    expected, result = agree(aniso.denoise, image, (1, 70, 90), channel_axis=0, mask=da.from_array(mask, 33) if lazy else mask)
    same(image[:, 90:], result[:, 90:].astype(">f4"))


def test_stored_chunks_are_read_for_each_neighbour_and_computed_ones_are_made_once():
    image, made = noisy(2, 90, 100), []
    stored = da.from_zarr(pytest.importorskip("zarr").array(image, chunks=(1, 30, 7)))
    expected = aniso.filter(da.from_array(image, stored.chunks), channel_axis=0, mask=image[0] > 70, **ABSOLUTE).compute()
    for lazy in (stored, stored.persist(), stored.map_blocks(lambda block: made.append(1) or block, meta=image[:0, :0, :0])):
        result = aniso.filter(lazy, channel_axis=0, mask=stored[0] > 70, **ABSOLUTE)
        made.clear()
        same(expected, result.compute())
    assert len(made) == stored.npartitions


def test_the_choice_is_that_of_the_whole_array():
    image = uneven(60, 150, 160)
    assert aniso.choose(da.from_array(image, 47)) == aniso.choose(image)
    assert aniso.estimate_noise(da.from_array(image[0], 47)) == aniso.estimate_noise(image[0])


def test_only_a_sample_is_computed_at_once():
    made = set()

    def make(block_id=None):
        made.add(block_id)
        return noisy(64, 64, seed=sum(block_id))

    huge = da.map_blocks(make, chunks=((64,) * 100,) * 2, dtype="f4", meta=np.empty((0, 0), "f4"))
    result = aniso.filter(huge, type="uint8", **ABSOLUTE)
    assert len(made) < 500
    made.clear()
    assert result[:9, :9].compute().dtype == np.uint8 and len(made) == 4


def test_a_global_maximum_is_refused_with_the_remedy():
    series = noisy(3, 40, 40)
    with pytest.raises(ValueError, match="no_adimensionize=True"):
        aniso.filter(da.from_array(series, 20))
    same(aniso.filter(series, axes="tyx"), aniso.filter(da.from_array(series, (2, -1, -1)), axes="tyx").compute())


@pytest.mark.parametrize("keyword, value", [("out", np.empty((40, 40))), ("progress", print), ("strength", -1), ("type", "?")])
def test_a_bad_option_is_refused_at_once(keyword, value):
    with pytest.raises(ValueError, match=keyword):
        aniso.denoise(da.from_array(noisy(40, 40), 20), **{keyword: value})


@linux_only
def test_zarr_to_zarr_on_a_cluster_survives_a_killed_worker(tmp_path):
    distributed, zarr = pytest.importorskip("distributed"), pytest.importorskip("zarr")
    image = noisy(128, 64, 64).clip(0).astype("u2")
    da.from_array(image, (32, 32, 64)).to_zarr("in.zarr")

    def die_once(block, block_id=None):
        if block_id == (1, 1, 0) and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    with start_cluster(distributed) as cluster, distributed.Client(cluster):
        clean = aniso.denoise(da.from_zarr(str(tmp_path / "in.zarr")), type="float32")
        clean.map_blocks(die_once, meta=clean._meta).to_zarr(str(tmp_path / "out.zarr"))
    assert Path("killed").exists()
    assert psnr(aniso.denoise(image, type="float32"), zarr.load("out.zarr")) >= 55


@linux_only
def test_a_workers_memory_does_not_grow_with_the_volume(tmp_path):
    distributed, zarr = pytest.importorskip("distributed"), pytest.importorskip("zarr")

    def find_peak():
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024

    peaks = []
    with start_cluster(distributed) as cluster, distributed.Client(cluster) as client:
        for count in (2, 4):
            stored = zarr.full((64 * count,) * 3, 7, chunks=64, dtype="f8", store=str(tmp_path / f"{count}.zarr"))
            aniso.filter(da.from_zarr(stored), time=0.1, rho=0, **ABSOLUTE).to_zarr(str(tmp_path / f"{count}-out.zarr"))
            peaks.append(max(client.run(find_peak).values()))
    assert peaks[1] - peaks[0] < stored.nbytes / 4


def start_cluster(distributed):
    return distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", scheduler_port=0, dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, local_directory=os.getcwd())

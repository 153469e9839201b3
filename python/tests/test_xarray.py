import numpy as np
import pytest

import aniso
from support import noisy, psnr, same

xarray = pytest.importorskip("xarray")


def label(values, **steps):
    coordinates = {name: 5 + step * np.arange(length) for (name, step), length in zip(steps.items(), values.shape)}
    return xarray.DataArray(values, coordinates, tuple(steps), name="stack", attrs={"units": "counts"})


def test_coordinates_are_kept_and_give_the_spacing():
    array = label(noisy(8, 20, 24), z=0.4, y=-0.1, x=0.1)
    result = aniso.denoise(array)
    xarray.testing.assert_identical(array.copy(data=aniso.denoise(array.values, spacing=(0.4, 0.1, 0.1))), result)
    xarray.testing.assert_identical(result.transpose(), aniso.denoise(array.transpose()))


def test_names_give_the_axes():
    values = noisy(2, 3, 20, 24)
    same(aniso.filter(values, axes="tcyx"), aniso.filter(label(values, time=9, channel=7, y=1, x=1)).values)
    same(aniso.filter(values, channel_axis=1), aniso.filter(xarray.DataArray(values), channel_axis=1).values)
    same(aniso.filter(values[0, 0], spacing=(2, 1)), aniso.filter(label(values[0, 0], z=2, y=1)).values)


def test_a_lazy_one_stays_lazy():
    pytest.importorskip("dask.array")
    array = label(noisy(200, 60), y=0.5, x=0.5)
    result = aniso.denoise(array.chunk(y=100), mask=(array > 60).transpose())
    assert result.chunks == ((100, 100), (60,)) and result.y.equals(array.y)
    assert psnr(aniso.denoise(array, mask=array.values > 60), result) >= 55


def test_a_map_gets_the_coordinates():
    array = label(noisy(2, 20, 24), c=1, y=1, x=1)
    result = aniso.structure_tensor(array)
    assert result.dims == ("y", "x", "component") and result.x.equals(array.x)


def test_coordinates_that_give_no_spacing_or_other_pixels_are_refused():
    array = label(noisy(20, 24), y=1, x=1)
    for bad in (array.assign_coords(x=array.x ** 2), array.drop_vars("x")):
        with pytest.raises(ValueError, match="spacing"):
            aniso.filter(bad)
        same(aniso.filter(array.values), aniso.filter(bad, spacing=1).values)
    with pytest.raises(ValueError, match="mask"):
        aniso.filter(array, mask=array[::-1] > 0)

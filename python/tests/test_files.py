import dataclasses
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest

import aniso
from support import command, noisy, same

pytestmark = pytest.mark.filterwarnings("ignore::aniso.AnisoWarning")
TURNED = ((0, 0, 1), (0.6, 0.8, 0), (0.8, -0.6, 0))
FORMATS = Path(os.environ.get("ANISO_SHARED", "absent")) / "data" / "formats"


@pytest.mark.parametrize("ending", "nii nii.gz nrrd nhdr mha mhd vtk mrc tif ome.tif zarr h5 npy".split())
def test_every_format_keeps_values_and_spacing(ending):
    volume = noisy(7, 12, 15).astype(np.int16)
    aniso.write(Path(f"a.{ending}"), volume[:, ::-1].astype(">i2"), spacing=(2, 0.5, 0.25), unit="mm")
    image = aniso.read(f"a.{ending}")
    same(volume[:, ::-1], image.data)
    assert image.axes == "zyx" and (ending == "npy" or np.allclose(np.divide(image.spacing, image.spacing[0]), (1, 0.25, 0.125)))


@pytest.mark.parametrize("ending", ["png", "tif", "jpg"])
def test_pictures_keep_their_colours(ending):
    picture = np.broadcast_to(np.uint8([200, 100, 30])[:, None, None], (3, 16, 24))
    aniso.write(f"a.{ending}", picture, channel_axis=0)
    image = aniso.read(f"a.{ending}")
    assert (image.axes, image.channel_axis) == ("yxc", 2)
    np.testing.assert_allclose(image, np.moveaxis(picture, 0, -1), atol=2 if ending == "jpg" else 0)


@pytest.mark.parametrize("ending", ["nii", "nrrd", "mha"])
def test_geometry_goes_through_a_filter_and_a_pickle(ending):
    aniso.write("a.nrrd", noisy(7, 12, 15), spacing=(2, 0.5, 0.25), origin=(1, 2, 3), directions=TURNED, unit="mm")
    assert "space directions: (0.2,-0.15,0) (0.3,0.4,0) (0,0,2)" in Path("a.nrrd").read_text(errors="replace")
    aniso.write(f"b.{ending}", aniso.filter(pickle.loads(pickle.dumps(aniso.read("a.nrrd")))))
    image = aniso.read(f"b.{ending}")
    np.testing.assert_allclose([image.spacing, image.origin, *image.directions], [(2, 0.5, 0.25), (1, 2, 3), *TURNED], atol=1e-6)
    same(aniso.filter(noisy(7, 12, 15), spacing=(2, 0.5, 0.25)), image.data)


def test_read_denoise_and_write_give_the_commands_file():
    command("denoise", "samples/cartoon.png", "theirs.png")
    aniso.write("ours.png", aniso.denoise(aniso.read("samples/cartoon.png")))
    assert Path("ours.png").read_bytes() == Path("theirs.png").read_bytes()


def test_scaled_values_and_other_header_fields_are_kept():
    nibabel = pytest.importorskip("nibabel")
    stored = nibabel.Nifti1Image(noisy(15, 12, 7).astype(np.int16), np.diag([1, 2, 3, 1]))
    stored.header.set_slope_inter(0.5, -1000)
    stored.header["descrip"] = "as scanned"
    stored.to_filename("a.nii")
    image = aniso.read("a.nii")
    same(nibabel.load("a.nii").get_fdata(dtype="f4").T, image.data)
    aniso.write("a.nii", dataclasses.replace(image, data=image.data + 1))
    again = nibabel.load("a.nii")
    assert (again.get_data_dtype(), again.header["descrip"]) == (np.int16, b"as scanned")
    same(image.data.T + 1, again.get_fdata(dtype="f4"))


def test_dicom_is_written_as_a_derived_series():
    data = pytest.importorskip("pydicom.data")
    image = aniso.read(data.get_testdata_file("CT_small.dcm", download=False))
    clean = aniso.denoise(image)
    aniso.write("series", clean, format="dicom")
    np.testing.assert_allclose(aniso.read("series"), clean, atol=0.5)
    assert aniso.read("series").spacing == image.spacing


def test_long_integers_lose_no_digit():
    values = np.arange(6, dtype=np.uint64).reshape(2, 3) + np.uint64(2 ** 63 + 1)
    aniso.write("a.npy", values)
    same(values, np.load("a.npy"))
    same(values, aniso.read("a.npy").data)


def test_a_mask_can_be_written():
    mask = noisy(9, 11) > 100
    aniso.write("mask.nii", mask)
    same(mask.astype("u1"), aniso.read("mask.nii").data)


def test_directions_that_would_change_the_spacing_are_refused():
    with pytest.raises(ValueError, match="directions"):
        aniso.write("a.nrrd", noisy(5, 6, 7), directions=2 * np.eye(3))


def test_raw_samples_are_read():
    Path("a.raw").write_bytes(b"skip" + np.arange(6, dtype=">u2").tobytes())
    same(np.arange(6, dtype="u2").reshape(2, 3), aniso.read("a.raw", raw_shape=(2, 3), raw_type=">u2", raw_offset=4).data)


def test_a_bad_file_is_an_os_error():
    with pytest.raises(FileNotFoundError, match="absent.nii"):
        aniso.read("absent.nii")
    Path("short.nii.gz").write_bytes(Path("samples/head.nii.gz").read_bytes()[:9000])
    Path("words.tif").write_text("no image")
    for name in ("short.nii.gz", "words.tif"):
        with pytest.raises(OSError, match=name):
            aniso.read(name)
    for name in ("absent/a.nii", "a.unknown", "volume.png"):
        with pytest.raises(OSError, match=name):
            aniso.write(name, noisy(5, 6, 7))
    assert sorted(os.listdir()) == ["samples", "short.nii.gz", "words.tif"]


def test_a_mask_that_is_stored_flipped_is_turned_as_in_the_command():
    volume, inside = noisy(7, 12, 15), np.broadcast_to(np.arange(15) < 6, (7, 12, 15))
    aniso.write("a.nii", volume, spacing=1, origin=(0, 0, 0), directions=np.eye(3)[::-1])
    aniso.write("mask.nii", inside[..., ::-1], spacing=1, origin=(14, 0, 0), directions=np.diag([-1, 1, 1])[::-1])
    same(aniso.filter(volume, mask=inside), aniso.filter(aniso.read("a.nii"), mask=aniso.read("mask.nii")).data)


@pytest.mark.skipif(not FORMATS.exists(), reason="ANISO_SHARED does not name the folder of other people's images.")
def test_other_peoples_files_read_as_their_own_readers_give():
    for entry in json.loads((FORMATS / "expected.json").read_text()):
        image = aniso.read(FORMATS / entry["file"])
        values = image.data.reshape(entry["shape"]) if image.data.size == np.prod(entry["shape"]) else image.data
        for probe in entry["probes"]:
            value = float(values[tuple(probe["index"])])
            assert value == pytest.approx(probe["value"], abs=entry["tolerance"] + 1e-9, rel=1e-6), entry["file"]

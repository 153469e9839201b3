import json
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import numpy as np
import pytest

import aniso
from support import PACKAGE, ROOT, command, linux_only, noisy, posix_only, python, same

BUILT = sorted(int(bits) for file in PACKAGE.iterdir() for bits in re.findall(r"aniso-(\d+)\.", file.name))
QEMU = shutil.which("qemu-x86_64") if platform.machine() == "x86_64" else None
emulated = pytest.mark.skipif(not QEMU, reason="It needs qemu-x86_64.")
pytestmark = pytest.mark.filterwarnings("ignore::aniso.AnisoWarning")


def read_tree(folder):
    return {file.relative_to(folder): file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def test_the_command_is_native_and_of_the_packages_version():
    assert not Path(shutil.which("aniso")).read_bytes().startswith(b"#!")
    version = command("--version").stdout
    assert version.split("+")[0].strip() == aniso.__version__
    assert subprocess.check_output([sys.executable, "-m", "aniso", "--version"], text=True) == version


def test_it_has_every_subcommand(tool):
    assert command("--help").stdout == tool("--help").stdout
    assert "--time" in command("filter", "a.nii", "b.nii", "--time", "soon", status=2).stderr
    for words in (["info", "samples/head.nii.gz", "--json"], ["conductance", "samples/cartoon.png"], ["completion", "bash"]):
        assert command(*words).stdout == tool(*words).stdout


@pytest.mark.parametrize("bits", BUILT)
@pytest.mark.parametrize("words, call", [
    ("denoise", "denoise(image)"), ("filter --method cced --time 3", "filter(image, method='cced', time=3)"),
    ("perona-malik", "perona_malik(image)"), ("structure --output orientation", "structure_tensor(image, output='orientation')"),
])
def test_command_and_library_give_the_dotnet_tools_bits(tool, bits, words, call):
    aniso.write("flat.nrrd", np.stack([noisy(50, 61, seed=seed) for seed in range(3)], -1), channel_axis=-1)
    aniso.write("deep.nrrd", noisy(14, 30, 37), spacing=(2, 1, 1))
    for folder in ("theirs", "ours", "library"):
        os.mkdir(folder)
    for name in ("flat.nrrd", "deep.nrrd"):
        assert tool(*words.split(), name, f"theirs/{name}", "--report", "theirs.json", bits=bits).returncode == 0
        if json.loads(Path("theirs.json").read_text())["vector_bits"] < bits:
            pytest.skip("The dotnet tool does not use this width on this processor.")
        command(*words.split(), name, f"ours/{name}", ANISO_VECTOR_BITS=str(bits))
    python(f"""
        import aniso
        for name in ("flat.nrrd", "deep.nrrd"):
            image = aniso.read(name)
            aniso.write("library/" + name, aniso.{call})
    """, ANISO_VECTOR_BITS=str(bits))
    assert read_tree("ours") == read_tree("theirs") == read_tree("library")


@linux_only
@pytest.mark.skipif(platform.machine() != "x86_64", reason="Other processors have one width.")
def test_the_widest_engine_that_the_processor_has_is_used():
    flags = Path("/proc/cpuinfo").read_text().split()
    most, report = 512 if "avx512vl" in flags else 256 if "avx2" in flags else 128, {}
    aniso.filter(noisy(9, 9), report=report)
    assert report["vector_bits"] == max(bits for bits in BUILT if bits <= most)


@emulated
@pytest.mark.skipif(not shutil.which("clang"), reason="It needs clang.")
@pytest.mark.parametrize("processor, status", [("Haswell", 2), ("Haswell,-fma", 1), ("SandyBridge", 1), ("Nehalem", 1), ("core2duo", None)])
def test_each_processor_gets_its_engine(processor, status):
    """Stand-ins for the engines exit with their width in units of 128 bits, so that this holds whichever were built."""
    for folder, file in (("bin", shutil.which("aniso")), ("aniso", PACKAGE / "libaniso.so")):
        os.mkdir(folder)
        shutil.copy(file, folder)
    for bits in (128, 256, 512):
        source = f"void engine_start() {{}} void engine_end() {{}} int engine_main() {{ return 10 + {bits // 128}; }}"
        subprocess.run(["clang", "-shared", "-xc", "-", "-o", f"aniso/libaniso-{bits}.so"], input=source, text=True, check=True)
    done = subprocess.run([QEMU, "-cpu", processor, "bin/aniso"], capture_output=True, text=True)
    assert done.returncode == 10 + status if status else "SSE4.2" in done.stderr


@emulated
@pytest.mark.parametrize("processor, bits", [("Nehalem", 128), ("Haswell", 256)])
def test_an_engine_uses_nothing_that_its_processor_lacks(processor, bits):
    if bits not in BUILT:
        pytest.skip("This wheel was built without that engine.")
    np.save("a.npy", noisy(32, 40))
    command("denoise", "a.npy", "here.npy", ANISO_VECTOR_BITS=str(bits))

    # The emulator keeps a table of all address space that is reserved.
    small = {**os.environ, "DOTNET_GCHeapHardLimit": "0x10000000"}
    subprocess.run([QEMU, "-cpu", processor, shutil.which("aniso"), "denoise", "a.npy", "there.npy"], env=small, check=True, timeout=200)
    np.testing.assert_allclose(np.load("there.npy"), np.load("here.npy"), atol=0.5)


def test_every_format_and_codec_is_read_and_written_as_by_the_dotnet_tool(tool):
    """Compiling ahead of time drops what it does not see used, so each way through the formats is taken once."""
    shutil.copytree(ROOT / "tests" / "field" / "read", "in")
    data = pytest.importorskip("pydicom.data")
    for name in "MR_small_RLE MR_small_jp2klossless MR_small_jpeg_ls_lossless SC_rgb_jpeg_dcmtk SC_rgb_jpeg_gdcm image_dfl".split():
        shutil.copy(data.get_testdata_file(f"{name}.dcm", download=False), "in")
    volume, zarr, codecs = noisy(6, 20, 24).astype("u2"), pytest.importorskip("zarr"), pytest.importorskip("numcodecs")
    for codec in (codecs.Blosc("lz4"), codecs.Blosc("zstd"), codecs.Zstd(), codecs.LZMA(), codecs.BZ2(), codecs.Zlib()):
        zarr.save_array(f"in/{codec.codec_id}{getattr(codec, 'cname', '')}.zarr", volume, compressor=codec)
    for compression in ("gzip", "lzf"):
        with pytest.importorskip("h5py").File(f"in/{compression}.h5", "w") as file:
            file.create_dataset("data", data=volume, compression=compression, shuffle=True)
    for compression in ("tiff_lzw", "jpeg", "packbits", "group4"):
        picture = pytest.importorskip("PIL.Image").fromarray(volume[0].astype("u1")).convert("1" if compression == "group4" else "RGB")
        picture.save(f"in/{compression}.tif", compression=compression)
    for ending in "nii.gz nrrd mha vtk mrc zarr h5 png jpg".split():
        aniso.write(f"in/own-{ending[:3]}.{ending}", volume[0].astype("u1"))
    for compression in ("deflate", "lzw", "zstd"):
        aniso.write(f"in/own-{compression}.tif", volume, compression=compression)

    inputs = [file.rename(file.with_name(f"{number}-{file.name}")) for number, file in enumerate(sorted(Path("in").iterdir()))]
    theirs = tool("convert", *inputs, "--into", "out", "--format", "nrrd")
    os.rename("out", "theirs")
    ours = command("convert", *inputs, "--into", "out", "--format", "nrrd", status=theirs.returncode)
    assert read_tree("out") == read_tree("theirs") and len(read_tree("out")) > 50, ours.stderr
    assert not [file.name for file in inputs if "own-" in file.name and not list(Path("out").glob(f"{file.name.split('.')[0]}.*"))]


@posix_only
def test_the_viewer_serves_its_page_and_the_image():
    with subprocess.Popen(["aniso", "view", "samples/cartoon.png", "--no-open"], stdout=subprocess.PIPE, text=True) as viewer:
        try:
            root, token = re.search(r"(http://127\.0\.0\.1:\d+)/\?(token=\w+)", viewer.stdout.readline()).groups()
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            assert b"<canvas" in fetch(f"{root}/?{token}").read()
            assert b"import" in fetch(f"{root}/main.js?{token}").read()
            assert "cartoon.png" in json.dumps(json.load(fetch(f"{root}/api/image?{token}")))
        finally:
            viewer.send_signal(signal.SIGTERM)
    assert viewer.returncode >= 0


@pytest.mark.parametrize("launcher", [
    "mpirun.openmpi --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo --allow-run-as-root",
    "mpiexec.mpich -launcher fork -hosts 127.0.0.1 -iface lo",
])
def test_mpi_gives_the_single_runs_result(launcher):
    if not shutil.which(launcher.split()[0]):
        pytest.skip("The launcher is not installed.")
    np.save("a.npy", noisy(40, 30, 32))
    words = "-n 2 aniso denoise a.npy b.npy --mpi --report report.json"
    subprocess.run([*launcher.split(), *words.split()], check=True, timeout=200, env={**os.environ, "UCX_TLS": "self,sm"})
    assert json.loads(Path("report.json").read_text())["processes"] == 2
    same(aniso.denoise(np.load("a.npy")), np.load("b.npy"))

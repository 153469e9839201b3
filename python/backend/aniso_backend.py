"""The build backend that pyproject.toml names (PEP 517). A wheel is the Python package with the native parts beside it."""

import base64
import hashlib
import io
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

from aniso_native import ROOT, Target, build

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
STEM = f"{PROJECT['name']}-{PROJECT['version']}"
LICENCES = ["LICENSE", "THIRD-PARTY-NOTICES.txt"]
SOURCES = ["pyproject.toml", "global.json", "Directory.Build.props", "Directory.Packages.props", "python", "src", PROJECT["readme"]]


def describe() -> bytes:
    """The core metadata."""
    fields = [
        ("Metadata-Version", "2.1"), ("Name", PROJECT["name"]), ("Version", PROJECT["version"]), ("Summary", PROJECT["description"]),
        ("License", PROJECT["license"]["text"]), ("Keywords", ",".join(PROJECT["keywords"])),
        ("Requires-Python", PROJECT["requires-python"]), ("Description-Content-Type", "text/markdown"),
        *(("Classifier", line) for line in PROJECT["classifiers"]), *(("Requires-Dist", line) for line in PROJECT["dependencies"]),
    ]
    for extra, lines in PROJECT["optional-dependencies"].items():
        fields += [("Provides-Extra", extra), *(("Requires-Dist", f'{line}; extra == "{extra}"') for line in lines)]
    return "".join(f"{name}: {value}\n" for name, value in fields).encode() + b"\n" + (ROOT / str(PROJECT["readme"])).read_bytes()


def list_metadata(target: Target) -> dict[str, bytes]:
    wheel = f"Wheel-Version: 1.0\nGenerator: aniso_backend\nRoot-Is-Purelib: false\nTag: {target.wheel_tag}\n"
    return {"METADATA": describe(), "WHEEL": wheel.encode(), **{name: (ROOT / name).read_bytes() for name in LICENCES}}


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    folder = Path(metadata_directory) / f"{STEM}.dist-info"
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in list_metadata(Target.choose()).items():
        (folder / name).write_bytes(content)
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    target = Target.choose()
    files = {f"aniso/{file.name}": file.read_bytes() for file in sorted((ROOT / "python" / "aniso").iterdir()) if file.is_file()}
    with tempfile.TemporaryDirectory() as folder:
        build(target, Path(folder))
        for built, place in (("aniso", "aniso"), ("bin", f"{STEM}.data/scripts")):
            files |= {f"{place}/{file.name}": file.read_bytes() for file in sorted(Path(folder, built).iterdir())}
    files |= {f"{STEM}.dist-info/{name}": content for name, content in list_metadata(target).items()}

    record = f"{STEM}.dist-info/RECORD"
    lines = [f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    path = Path(wheel_directory) / f"{STEM}-{target.wheel_tag}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if "/scripts/" in name or name.endswith(target.library_ending) else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    def without_products(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if Path(entry.name).name in ("bin", "obj", "__pycache__") else entry

    path = Path(sdist_directory) / f"{STEM}.tar.gz"
    with tarfile.open(path, "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name in [*SOURCES, *LICENCES]:
            archive.add(ROOT / name, f"{STEM}/{name}", filter=without_products)
        metadata = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        metadata.size = len(describe())
        archive.addfile(metadata, io.BytesIO(describe()))
    return path.name

import os
import subprocess
import sys
import tarfile
from importlib import metadata

import aniso
from support import PACKAGE, ROOT


def run_backend(hook, **environment):
    script = f"import aniso_backend; print(aniso_backend.{hook}('.'))"
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "python" / "backend"), **environment}
    return subprocess.run([sys.executable, "-B", "-c", script], env=environment, capture_output=True, text=True)


def test_the_package_is_typed_and_has_one_version():
    assert (PACKAGE / "py.typed").exists()
    assert metadata.version("aniso") == aniso.__version__


def test_missing_tools_are_named():
    done = run_backend("build_wheel", PATH=os.getcwd())
    assert done.returncode == 1 and ".NET 10 SDK" in done.stderr and "clang" in done.stderr and "Traceback" not in done.stderr


def test_the_source_archive_has_sources_and_no_products():
    with tarfile.open(run_backend("build_sdist").stdout.strip()) as archive:
        names = [name.partition("/")[2] for name in archive.getnames()]
    assert {"PKG-INFO", "pyproject.toml", "src/Aniso.Native/C/aniso.h", "python/aniso/py.typed"} <= set(names)
    assert not [name for name in names if "/obj/" in name]

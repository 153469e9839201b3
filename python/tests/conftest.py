"""These tests use the installed package and command. .ci/python builds and installs them, and says where the dotnet tool is."""

import os
import shlex
import subprocess

import pytest

from support import ROOT


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def tool():
    """Runs the dotnet tool, at a vector width."""
    if not os.environ.get("ANISO_DOTNET_TOOL"):
        pytest.skip("ANISO_DOTNET_TOOL does not give the dotnet tool's command.")

    def run(*words, bits=512):
        limits = {512: {}, 256: {"DOTNET_EnableAVX512": "0"}, 128: {"DOTNET_EnableAVX": "0"}}[bits]
        command = [*shlex.split(os.environ["ANISO_DOTNET_TOOL"]), *map(str, words)]
        return subprocess.run(command, env={**os.environ, **limits}, capture_output=True, text=True)

    return run

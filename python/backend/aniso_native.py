"""Builds the native parts: FOLDER/bin/aniso, the command, and in FOLDER/aniso the library that it and the Python package load."""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = ROOT / "src" / "Aniso.Native"

# .NET's runtime identifiers, with the platform tag of the wheel and the target of clang for each.
PLATFORMS = {
    "linux-x64": ("linux_x86_64", "x86_64-linux-gnu"),
    "linux-arm64": ("linux_aarch64", "aarch64-linux-gnu"),
    "osx-x64": ("macosx_12_0_x86_64", "x86_64-apple-macos12"),
    "osx-arm64": ("macosx_12_0_arm64", "arm64-apple-macos12"),
    "win-x64": ("win_amd64", "x86_64-pc-windows-msvc"),
    "win-arm64": ("win_arm64", "aarch64-pc-windows-msvc"),
}

# An engine for each vector width. C/processor.h must ask the processor for all that the level lets the compiler use.
X64_LEVELS = {128: "", 256: "x86-64-v3", 512: "x86-64-v4"}


class BuildError(SystemExit):
    """Ends the build with a message, and without a traceback."""


@dataclass(frozen=True)
class Target:
    """The system that is built for, and the vector widths for which it gets an engine."""

    runtime: str
    widths: tuple[int, ...]

    @staticmethod
    def choose(runtime: str | None = None, bits: str | None = None) -> "Target":
        runtime = runtime or os.environ.get("ANISO_BUILD_RUNTIME") or find_own_runtime()
        if runtime not in PLATFORMS:
            raise BuildError(f"Aniso cannot be built for {runtime}. The choices are {', '.join(PLATFORMS)}.")
        if runtime.split("-")[0] != find_own_runtime().split("-")[0]:
            raise BuildError(f"Native code for {runtime} can only be built on that operating system.")
        known = [str(width) for width in X64_LEVELS] if runtime.endswith("-x64") else ["128"]
        wanted = (bits or os.environ.get("ANISO_BUILD_BITS") or ",".join(known)).replace(",", " ").split()
        if not wanted or not set(wanted) <= set(known):
            raise BuildError(f"The vector widths for {runtime} are {','.join(known)}, and not {','.join(wanted)}.")
        return Target(runtime, tuple(sorted(set(map(int, wanted)))))

    @property
    def wheel_tag(self) -> str:
        return f"py3-none-{PLATFORMS[self.runtime][0]}"

    @property
    def system(self) -> str:
        return self.runtime.split("-")[0]

    @property
    def library_ending(self) -> str:
        return {"linux": ".so", "osx": ".dylib", "win": ".dll"}[self.system]

    def name_library(self, stem: str) -> str:
        return ("" if self.system == "win" else "lib") + stem + self.library_ending


def find_own_runtime() -> str:
    """Goes by this Python, which may be emulated, and not by the processor."""
    system = {"darwin": "osx", "win32": "win"}.get(sys.platform, sys.platform)
    machine = sysconfig.get_platform().rsplit("-", 1)[-1] if sys.platform == "win32" else os.uname().machine
    return f"{system}-{dict(x86_64='x64', amd64='x64', aarch64='arm64').get(machine, machine)}"


def check_tools() -> None:
    dotnet = shutil.which("dotnet")
    missing = []
    if not dotnet or subprocess.run([dotnet, "--version"], cwd=ROOT, capture_output=True).returncode != 0:
        missing.append("the .NET 10 SDK (https://dotnet.microsoft.com/download)")
    if not shutil.which("clang"):
        missing.append("clang (on Debian and Ubuntu: apt install clang)")
    if missing:
        raise BuildError(f"Building Aniso needs {' and '.join(missing)} on the PATH. The installed package does not.")


def run(*command: str | Path) -> None:
    if subprocess.run(command, cwd=ROOT, env={**os.environ, "DOTNET_NOLOGO": "1"}).returncode != 0:
        raise BuildError(f"The build of Aniso failed in: {' '.join(map(str, command))}")


def build_engine(target: Target, bits: int, package: Path) -> None:
    """Works apart from the projects' bin and obj, and apart for each width, so that a second build redoes only what has changed."""
    work = ROOT / "artifacts" / "native"
    published = work / f"{target.runtime}-{bits}"
    properties = {"NativeIntermediateOutputPath": f"{published}/obj/", "NativeOutputPath": f"{published}/bin/", "RunAnalyzers": "false"}
    if target.runtime.endswith("-x64") and X64_LEVELS[bits]:
        properties["IlcInstructionSet"] = X64_LEVELS[bits]
    if target.system == "linux" and target.runtime != find_own_runtime():
        properties["ObjCopyName"] = f"{PLATFORMS[target.runtime][1]}-objcopy"
    print(f"Compiling Aniso's engine for {target.runtime} and vectors of {bits} bits.", flush=True)
    run("dotnet", "publish", PROJECT, "--runtime", target.runtime, "--artifacts-path", work, "--output", published,
        "--disable-build-servers", *(f"-p:{name}={value}" for name, value in properties.items()))
    install(published / f"Aniso.Native{target.library_ending}", package / target.name_library(f"aniso-{bits}"))
    for notice in published.glob("dotnet-*.txt"):
        install(notice, package / notice.name)


def install(source: Path, path: Path) -> None:
    """Writing into a library would crash the programs that have loaded it."""
    path.unlink(missing_ok=True)
    shutil.copy(source, path)


def compile_c(target: Target, source: str, output: Path, *options: str) -> None:
    system = {"linux": "-fPIC -pthread -ldl -s", "osx": "", "win": "-D_CRT_SECURE_NO_WARNINGS"}[target.system].split()
    cross = [] if target.runtime == find_own_runtime() and target.system != "osx" else [f"--target={PLATFORMS[target.runtime][1]}"]
    run("clang", *cross, "-std=c11", "-O2", "-Wall", "-Wextra", *options, PROJECT / "C" / source, "-o", output, *system)


def build(target: Target, folder: Path) -> None:
    check_tools()
    package, scripts = folder / "aniso", folder / "bin"
    for each in (package, scripts):
        each.mkdir(parents=True, exist_ok=True)
    library = target.name_library("aniso")
    naming = {"linux": f"-Wl,-soname,{library}", "osx": f"-Wl,-install_name,@rpath/{library}", "win": ""}[target.system].split()
    compile_c(target, "library.c", package / library, "-shared", *naming)
    compile_c(target, "command.c", scripts / ("aniso.exe" if target.system == "win" else "aniso"))
    install(PROJECT / "C" / "aniso.h", package / "aniso.h")
    for bits in target.widths:
        build_engine(target, bits, package)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runtime", help=f"one of {', '.join(PLATFORMS)}; by default ANISO_BUILD_RUNTIME, or this system")
    parser.add_argument("--bits", help="vector widths, such as 256,512; by default ANISO_BUILD_BITS, or all")
    arguments = parser.parse_args()
    build(Target.choose(arguments.runtime, arguments.bits), arguments.folder.resolve())


if __name__ == "__main__":
    main()

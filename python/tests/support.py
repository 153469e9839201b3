import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

import aniso

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path(aniso.__file__).parent
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="It needs Linux.")
posix_only = pytest.mark.skipif(os.name != "posix", reason="It needs fork and signals.")


def pattern(*shape):
    """Blobs of two levels, with stripes in some."""
    grid = np.indices(shape, np.float32, sparse=True)
    waves = sum(np.sin(axis / (5 + 2 * number) + number) for number, axis in enumerate(grid))
    return (80 + 80 * (waves > 0) + 25 * np.sin(sum(grid) / 1.5) * (waves > 0.9)).astype(np.float32)


def noisy(*shape, sd=12, seed=0):
    return (pattern(*shape) + sd * np.random.default_rng(seed).standard_normal(shape)).astype(np.float32)


def psnr(expected, actual):
    expected, actual = np.asarray(expected, float), np.asarray(actual, float)
    return 10 * np.log10((np.nanmax(expected) - np.nanmin(expected)) ** 2 / max(np.nanmean((expected - actual) ** 2), 1e-30))


def same(expected, actual):
    np.testing.assert_array_equal(actual, expected, strict=True)


def command(*words, status=0, **environment):
    done = subprocess.run(["aniso", *map(str, words)], env={**os.environ, **environment}, capture_output=True, text=True, timeout=300)
    assert status is None or done.returncode == status, done.stderr
    return done


def python(script, **environment):
    """What a new interpreter prints."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(script)], env={**os.environ, **environment}, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()

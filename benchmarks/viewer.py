"""Times aniso view in Chromium from a slider's move to the frame that shows it, and compares the preview with the full run.

Each case starts at the automatic parameters, and the slider for λ moves to and fro by one notch. Needs Linux and chromium.
"""

import os
import shlex
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import median
from typing import Any, Iterator

import numpy as np
from PIL import Image

import common
from browser import Browser

# The runtime recompiles hot code during the first few previews.
WARM_UP_MOVES = 3

# Runs in the page.
SCRIPT = """
const find = selector => document.querySelector(selector);
const pause = milliseconds => new Promise(resume => setTimeout(resume, milliseconds));
const lastPreview = () => performance.getEntriesByType('resource').findLast(entry => /layer=(filtered|exact)/.test(entry.name));

async function settle() {
  do await pause(50); while (!find('#stage[aria-busy=false]') && find('#error')?.hidden !== false);
  if (!find('#error').hidden) throw new Error(find('#error').textContent);
}

async function move(notches) {
  performance.clearResourceTimings();
  const drawn = new Promise(resume => new MutationObserver(resume).observe(find('#picture'), { attributeFilter: ['data-drawn'] }));
  const start = performance.now();
  find('#lambda').stepUp(notches);
  find('#lambda').dispatchEvent(new Event('input'));
  await drawn;

  // A task queued from an animation frame runs once that frame is painted.
  await new Promise(resume => requestAnimationFrame(() => setTimeout(resume)));
  const total = performance.now() - start;
  await settle();
  return { total, filter: lastPreview().serverTiming[0].duration };
}

async function readPreview() {
  const address = lastPreview().name.replace('layer=exact', 'layer=filtered').replace('stored=true', 'stored=false');
  const values = new Float32Array(await (await fetch(address)).arrayBuffer());
  return { ...Object.fromEntries(new URL(address).searchParams), values: [...values], command: find('#command').textContent };
}
"""


@contextmanager
def view(aniso: str, source: Path, browser: Browser) -> Iterator[int]:
    """Opens the viewer's page, and gives the server's process id."""
    with subprocess.Popen([aniso, "view", source, "--no-open"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            browser.open(server.stdout.readline().strip())
            browser.evaluate(SCRIPT + "settle()")
            yield server.pid
        finally:
            server.terminate()


def click(browser: Browser, selector: str) -> None:
    browser.evaluate(f"find({selector!r}).click(); settle()")


def cpu_seconds(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def time_moves(browser: Browser, server: int, repeats: int) -> list[str]:
    def move(count: int) -> list[dict[str, float]]:
        return [browser.evaluate(f"move({(-1) ** index})") for index in range(count)]

    move(WARM_UP_MOVES)
    before = np.array([cpu_seconds(server), browser.cpu_seconds()])
    moves = move(repeats)
    cpu = (np.array([cpu_seconds(server), browser.cpu_seconds()]) - before) * 1000 / repeats
    times = [median(one[part] for one in moves) for part in ("total", "filter")]
    return [browser.evaluate("find('#time-value').value"), *(f"{milliseconds:.0f}" for milliseconds in [*times, *cpu])]


def compare(browser: Browser, aniso: str, shape: tuple[int, ...], folder: Path) -> list[str]:
    """The preview that is on screen against the command that is shown with it. The shape is z, y, x and channels."""
    preview: dict[str, Any] = browser.evaluate("readPreview()")
    _, verb, source, _, *options = shlex.split(preview["command"])
    common.run([aniso, verb, source, folder / "full.nrrd", *options, "--type", "float32"])
    full = common.read_nrrd(folder / "full.nrrd", shape)
    index, left, top, width, height = (int(preview[name]) for name in ("slice", "left", "top", "width", "height"))
    expected = full.take(index, "zyx".index(preview["axis"]))[top : top + height, left : left + width]
    shown, extent = np.array(preview["values"]).reshape(expected.shape), float(np.ptp(full))
    return [f"{common.psnr(shown, expected, extent):.1f} dB", f"{100 * np.abs(shown - expected).max() / extent:.2f} %"]


def write_workloads(folder: Path) -> list[tuple[str, Path, tuple[int, ...]]]:
    ridges = common.fingerprint(512, None)
    for name, picture in [("grey.png", ridges), ("rgb.png", np.stack([ridges, ridges.T, ridges[::-1]], axis=-1))]:
        Image.fromarray(picture.clip(0, 255).astype(np.uint8)).save(folder / name)
    head = common.add_noise(common.clean_head(), 0.05)
    return [
        ("512² grey", folder / "grey.png", (1, 512, 512, 1)),
        ("512² RGB", folder / "rgb.png", (1, 512, 512, 3)),
        ("MRI", common.write_nrrd(folder / "head.nrrd", head), (*head.shape, 1)),
    ]


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--chromium", default="chromium", help="the browser (default: chromium on the PATH)")
    parser.add_argument("--latency-only", action="store_true", help="leave out the comparison, whose full runs take most of the time")
    arguments = parser.parse_args()

    print(common.describe_machine(), "\n")
    latencies, agreements = [], []
    with tempfile.TemporaryDirectory() as name, closing(Browser(arguments.chromium, Path(name) / "profile")) as browser:
        for title, source, shape in write_workloads(Path(name)):
            with view(arguments.aniso, source, browser) as server:
                for units in ("absolute", "relative"):
                    for axis in "zyx" if shape[0] > 1 else "z":
                        case = [f"{title}, across {axis}" if shape[0] > 1 else title, units]
                        click(browser, f"[name=axis][value='{'xyz'.index(axis)}']")
                        click(browser, "#fit")
                        latencies.append(case + time_moves(browser, server, arguments.repeats))
                        if not arguments.latency_only:
                            # A picture that is all on screen is filtered whole, so only a part of it can differ from the full run.
                            for _ in range(3 if shape[0] == 1 else 0):
                                click(browser, "#zoom-in")
                            agreements.append(case + compare(browser, arguments.aniso, shape, Path(name)))
                    click(browser, "#adimensionize")

    columns = ["Slider to picture, ms", "In the filter, ms", "Server CPU, ms", "Browser CPU, ms"]
    common.print_table(["Workload", "Units", "Time", *columns], latencies)
    if agreements:
        common.print_table(["Preview against the full run", "Units", "PSNR", "Largest error, of the range"], agreements)


if __name__ == "__main__":
    main()

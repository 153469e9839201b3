"""Times whole processes of Aniso and of ITK's LBR filter on three workloads, with raw float NRRD in and out.

The peer is any executable that takes: input output time lambda enhancement sigma rho exponent.
"""

import tempfile
from pathlib import Path
from typing import Callable, Iterable, TypeVar

import common

# ITK's recursive Gaussian alone keeps the two some 65 to 75 dB apart.
LEAST_AGREEMENT = 60

T = TypeVar("T")


def median(items: Iterable[T], key: Callable[[T], float]) -> T:
    ordered = sorted(items, key=key)
    return ordered[len(ordered) // 2]


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--peer", type=Path, help="the ITK executable; without it only Aniso is timed")
    parser.add_argument("--fingerprint", type=Path, help="a picture to tile for the 2D workload (default: synthetic ridges)")
    parser.add_argument("--rounds", type=int, default=3, help="turns of Aniso and the peer, of which the median counts (default: 3)")
    arguments = parser.parse_args()

    head = common.add_noise(common.clean_head(), 0.1)
    workloads = [
        ("MRI, ceed, time 3", head, "cEED", 3),
        ("MRI, cced, time 10", head, "cCED", 10),
        ("2048² fingerprint, cced, time 20", common.fingerprint(2048, arguments.fingerprint), "cCED", 20),
    ]
    print(common.describe_machine(), "\n")
    rows, stages = [], []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source, ours, theirs = folder / "in.nrrd", folder / "aniso.nrrd", folder / "peer.nrrd"
        for title, image, method, time in workloads:
            common.write_nrrd(source, image)
            command = [arguments.aniso, "filter", source, ours, "--method", method.lower(), "--time", time, "--lambda", 0.02]
            runs, reports, peers = [], [], []

            # The two take turns, so that a change in the machine's load strikes both.
            for _ in range(arguments.rounds):
                runs.append(median((common.run(command) for _ in range(arguments.repeats)), lambda run: run.seconds))
                reports += [common.report(command, folder) for _ in range(arguments.repeats)]
                if arguments.peer:
                    peers.append(common.run([arguments.peer, source, theirs, time, 0.02, method, 0.5, 2, 2]))
            report = median(reports, lambda one: float(one["seconds"]))
            aniso = median(runs, lambda run: run.seconds)
            row = [title, f"{report['tensor_updates']}, {report['steps']}"]
            row += [f"{aniso.seconds:.3f} s", f"{aniso.peak_bytes / image.size:.0f}"]
            if peers:
                agreement = common.psnr(common.read_nrrd(ours, image.shape), common.read_nrrd(theirs, image.shape))
                if not agreement >= LEAST_AGREEMENT:
                    raise SystemExit(f"{title}: the results agree to {agreement:.1f} dB only, so there is no ratio to give.")
                peer = median(peers, lambda run: run.seconds)
                ratios = sorted(slow.seconds / fast.seconds for slow, fast in zip(peers, runs))
                row += [f"{peer.seconds:.1f} s", f"{peer.peak_bytes / image.size:.0f}", f"{agreement:.1f} dB"]
                row += [f"{median(ratios, float):.1f}× ({ratios[0]:.1f} to {ratios[-1]:.1f})"]
            rows.append(row)
            stages.append((title, report["stage_seconds"], aniso.seconds - report["seconds"]))

    peer_columns = ["ITK", "B/voxel", "Agreement", "Ratio"] if arguments.peer else []
    common.print_table(["Workload", "Updates, steps", "Aniso", "B/voxel", *peer_columns], rows)
    names = list(stages[0][1])
    common.print_table(
        ["Milliseconds", *names, "start and exit"],
        [[title, *(f"{1000 * seconds[stage]:.0f}" for stage in names), f"{1000 * rest:.0f}"] for title, seconds, rest in stages],
    )


if __name__ == "__main__":
    main()

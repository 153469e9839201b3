"""Times whole processes of this Aniso and of an earlier release in turns, and compares their results."""

import statistics
import tempfile
from pathlib import Path

import common


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--earlier", required=True, help="the earlier release's command")
    parser.add_argument("--fingerprint", type=Path, help="a picture to tile for the 2D workload (default: synthetic ridges)")
    arguments = parser.parse_args()

    head, ridges = common.add_noise(common.clean_head(), 0.1), common.fingerprint(2048, arguments.fingerprint)
    workloads = [
        ("MRI, ceed, time 3", head, "filter --method ceed --time 3 --lambda 0.02", ""),
        ("MRI, cced, time 10", head, "filter --method cced --time 10 --lambda 0.02", ""),
        ("2048² fingerprint, cced, time 20", ridges, "filter --method cced --time 20 --lambda 0.02", ""),
        ("MRI, denoise", head, "denoise", ""),
        ("MRI, denoise --diffusion-only", head, "denoise", "--diffusion-only"),
    ]
    print(common.describe_machine(), "\n")
    rows = []
    with tempfile.TemporaryDirectory() as name:
        source, ours, theirs = (Path(name) / f"{stem}.nrrd" for stem in ("in", "now", "earlier"))
        for title, image, call, new_options in workloads:
            common.write_nrrd(source, image)
            pairs = [
                (
                    common.run([arguments.aniso, *call.split(), source, ours, *new_options.split()]),
                    common.run([arguments.earlier, *call.split(), source, theirs]),
                )
                for _ in range(arguments.repeats)
            ]
            row = [title]
            for runs in zip(*pairs):
                row += [f"{statistics.median(run.seconds for run in runs):.3f} s", f"{runs[-1].peak_bytes / image.size:.0f}"]
            ratios = sorted(earlier.seconds / now.seconds for now, earlier in pairs)
            agreement = common.psnr(common.read_nrrd(ours, image.shape), common.read_nrrd(theirs, image.shape))
            rows.append([*row, f"{agreement:.1f} dB", f"{statistics.median(ratios):.2f}× ({ratios[0]:.2f} to {ratios[-1]:.2f})"])
    common.print_table(["Workload", "Now", "B/voxel", "Earlier", "B/voxel", "Agreement", "Ratio"], rows)


if __name__ == "__main__":
    main()

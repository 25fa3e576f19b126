"""Runs four jobs with cosidon and with FLINT, requires equal answers, and prints ratios and peak memory."""

import argparse
import json
import os
import sys
from typing import Any

from measure import Run, cosidon, fastest, header, row, run

JOBS = [
    ("count seeds/t2.json --user 1 --n 1..2000 --within 40", "1 1 2000 40"),
    ("count seeds/t2.json --user 1 --n 30000 --within 300", "1 30000 30000 300"),
    ("count seeds/dense-d1024.json --user 1 --n 64 --within 100", "1 64 64 100"),
    ("improve seeds/large-d66.json --method paper --as-given", None),
]


def integers(result: Run) -> Any:
    answer = result.json()
    return answer["sizes"] if isinstance(answer, dict) else [entry["count"] for entry in answer]


def compare(job: str, arguments: str | None, repeats: int, gpu: bool) -> None:
    ours = [cosidon(job)]
    if arguments is None:
        # FLINT only recounts the winner, which it is told.
        rest = [json.dumps({key: ours[0].json()[key] for key in ("n", "low_max", "high_min", "windows")})]
    else:
        rest = arguments.split()

    def flint(strategy: str, threads: int, patience: float = 3600) -> Run:
        command = [sys.executable, "benches/flint_job.py", strategy, str(threads), job.split()[1], *rest]
        result = run(["timeout", str(patience), *command])
        if result.seconds < patience and result.json() != integers(ours[0]):
            sys.exit(f"FLINT and cosidon disagree on: {job}")
        return result

    # A setting is given up as soon as it is slower than the best so far.
    cores = os.cpu_count() or 1
    best, theirs = ("whole", 1), [flint("whole", 1)]
    for setting in [("truncated", 1), ("whole", cores), ("truncated", cores)]:
        trial = flint(*setting, patience=theirs[0].seconds)
        if trial.seconds < theirs[0].seconds:
            best, theirs = setting, [trial]
    for _ in range(repeats - 1):
        ours.append(cosidon(job))
        theirs.append(flint(*best))
    us, them = fastest(ours), fastest(theirs)
    cells = [f"{them.seconds:.2f} s, {them.megabytes:.0f} MB", f"{best[0]}, {best[1]}"]
    cells += [f"{us.seconds:.3f} s, {us.megabytes:.0f} MB", f"{them.seconds / us.seconds:.1f}×"]
    if gpu:
        shaders = cosidon(job, "gpu")
        if integers(shaders) != integers(us):
            sys.exit(f"gpu and cpu disagree on: {job}")
        cells.append(f"{shaders.seconds:.1f} s, {shaders.megabytes:.0f} MB")
    row(f"`{job.replace('seeds/', '')}`", *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each, of which the fastest counts")
    parser.add_argument("--gpu", action="store_true", help="also run each job once with --backend gpu")
    options = parser.parse_args()
    header("Job", "FLINT", "Its strategy, threads", "`cpu`", "Speed-up", *["`gpu`"] * options.gpu)
    for job, arguments in JOBS:
        compare(job, arguments, options.repeats, options.gpu)
    print("\nAll answers are equal.")


if __name__ == "__main__":
    main()

"""Runs jobs with cosidon and with FLINT, requires equal answers, and compares them."""

from __future__ import annotations

import argparse
import json
import os
import sys
from dataclasses import dataclass, replace
from typing import Any

from measure import Run, cosidon, fastest, header, row, run

CORES = os.cpu_count() or 1
# The status with which `timeout` reports that it ended a command.
TIMED_OUT = 124


@dataclass(frozen=True)
class Peer:
    """One way to do a job with FLINT."""

    strategy: str
    threads: int


SPLITTING = [Peer("splitting", CORES)]
POWERS = [
    Peer("whole", CORES),
    Peer("whole", 1),
    Peer("truncated", CORES),
    Peer("truncated", 1),
]


@dataclass
class Job:
    command: str
    # For flint_job.py: user, first n, last n and distance. None recounts a certificate.
    arguments: str | None
    # The likeliest winner comes first, since the others are given up once they are slower.
    peers: list[Peer]


# At the two largest n a whole power would take over 100 GB.
JOBS = {
    "many-n": Job(
        "count seeds/t2.json --user 1 --n 1..2000 --within 40",
        "1 1 2000 40",
        POWERS[::-1],
    ),
    "n-30k": Job(
        "count seeds/t2.json --user 1 --n 30000 --within 300",
        "1 30000 30000 300",
        SPLITTING + POWERS,
    ),
    "n-300k": Job(
        "count seeds/t2.json --user 1 --n 300000 --within 1000",
        "1 300000 300000 1000",
        SPLITTING,
    ),
    "n-1m": Job(
        "count seeds/t2.json --user 1 --n 1000000 --within 1000",
        "1 1000000 1000000 1000",
        SPLITTING,
    ),
    "dense": Job(
        "count seeds/dense-d1024.json --user 1 --n 64 --within 100",
        "1 64 64 100",
        POWERS,
    ),
    "improve": Job(
        "improve seeds/large-d66.json --method paper --as-given", None, POWERS
    ),
}


def integers(result: Run) -> Any:
    answer = result.json()
    if isinstance(answer, dict):
        return answer["sizes"]
    return [entry["count"] for entry in answer]


def flint(job: Job, peer: Peer, ours: Run, patience: float = 0) -> Run | None:
    """None if it took longer than a patience other than 0."""
    if job.arguments is None:
        # FLINT only recounts the winner, which it is told.
        keys = ("n", "low_max", "high_min", "windows")
        rest = [json.dumps({key: ours.json()[key] for key in keys})]
    else:
        rest = job.arguments.split()
    seed = job.command.split()[1]
    script = ["benches/flint_job.py", peer.strategy, str(peer.threads), seed, *rest]
    result = run(["timeout", str(patience), sys.executable, *script])
    if result.status == TIMED_OUT:
        return None
    if result.json()["integers"] != integers(ours):
        sys.exit(f"FLINT and cosidon disagree on: {job.command}")
    return replace(result, seconds=result.json().get("seconds", result.seconds))


def module(job: Job, ours: Run) -> Run:
    """The same count through `import cosidon`, timed as FLINT's splitting is: the call alone."""
    assert job.arguments is not None
    seed = job.command.split()[1]
    result = run(
        [sys.executable, "benches/module_job.py", seed, *job.arguments.split()]
    )
    if result.json()["integers"] != integers(ours):
        sys.exit(f"the module and the command disagree on: {job.command}")
    return replace(result, seconds=result.json()["seconds"])


def figures(result: Run) -> str:
    return f"{result.seconds:.3g} s, {result.megabytes:.0f} MB"


def compare(job: Job, repeats: int, gpu: bool) -> None:
    ours: list[Run] = []
    from_python: list[Run] = []

    def run_ours() -> None:
        """The command and the module take turns, so that both meet the same noise."""
        ours.append(cosidon(job.command))
        if job.arguments is not None:
            from_python.append(module(job, ours[0]))

    run_ours()
    best: Peer = job.peers[0]
    theirs: list[Run] = []
    for peer in job.peers:
        trial = flint(job, peer, ours[0], theirs[0].seconds if theirs else 0)
        if trial and (not theirs or trial.seconds < theirs[0].seconds):
            best, theirs = peer, [trial]
    for _ in range(repeats - 1):
        run_ours()
        if again := flint(job, best, ours[0]):
            theirs.append(again)
    us, them = fastest(ours), fastest(theirs)
    cells = [figures(them), f"{best.strategy}, {best.threads}"]
    cells += [figures(us), f"{them.seconds / us.seconds:.1f}×"]
    cells.append(figures(fastest(from_python)) if from_python else "")
    if gpu:
        shaders = cosidon(job.command, "gpu")
        if integers(shaders) != integers(us):
            sys.exit(f"gpu and cpu disagree on: {job.command}")
        cells.append(figures(shaders))
    row(f"`{job.command.replace('seeds/', '')}`", *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--jobs", nargs="+", choices=JOBS, default=JOBS, help="all, by default"
    )
    parser.add_argument(
        "--repeats",
        type=int,
        default=3,
        help="runs of each, of which the fastest counts",
    )
    parser.add_argument(
        "--gpu", action="store_true", help="also run each job once with --backend gpu"
    )
    options = parser.parse_args()
    titles = ["Job", "FLINT", "Its strategy, threads", "`cpu`", "Speed-up"]
    titles.append("`cosidon.count`")
    header(*titles, *["`gpu`"] * options.gpu)
    for name in options.jobs:
        compare(JOBS[name], options.repeats, options.gpu)
    print("\nAll answers are equal.")


if __name__ == "__main__":
    main()

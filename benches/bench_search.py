"""Times `search` from nothing to the rate of a reference seed, on every core."""

import argparse
import json
import math
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import header, row

POLL_SECONDS = 0.05


@dataclass
class Goal:
    users: int
    dimension: int
    product: int


# The products of the sizes of the seeds behind the records of release 0.1.0.
GOALS = [
    Goal(users=3, dimension=7, product=1_800),
    Goal(users=5, dimension=8, product=37_376),
    Goal(users=6, dimension=8, product=73_728),
    Goal(users=7, dimension=8, product=126_976),
    Goal(users=8, dimension=7, product=43_008),
    Goal(users=9, dimension=7, product=65_536),
    Goal(users=10, dimension=8, product=524_288),
    Goal(users=11, dimension=8, product=983_040),
    Goal(users=12, dimension=8, product=1_048_576),
]


def product_of(line: str) -> int:
    return math.prod(len(user) for user in json.loads(line)["codes"])


def seconds_to(goal: Goal, rng_seed: int, limit: float) -> float:
    """Watches the stream of one search. One that misses the goal counts as infinitely long."""
    with tempfile.TemporaryDirectory() as folder:
        stream = Path(folder) / "seeds.jsonl"
        stream.touch()
        arguments = (
            f"search --users {goal.users} --dimension {goal.dimension} "
            f"--seconds {limit} --rng-seed {rng_seed} --quiet"
        )
        command = [os.environ["COSIDON"], *arguments.split(), "--stream", str(stream)]
        start = time.perf_counter()
        with (
            subprocess.Popen(command, stdout=subprocess.DEVNULL) as search,
            stream.open() as seeds,
        ):
            unfinished = ""
            while True:
                status = search.poll()
                *lines, unfinished = (unfinished + seeds.read()).split("\n")
                if any(product_of(line) >= goal.product for line in lines):
                    search.kill()
                    return time.perf_counter() - start
                if status == 0:
                    return math.inf
                if status is not None:
                    raise SystemExit(f"a search exited with status {status}")
                time.sleep(POLL_SECONDS)


def shown(seconds: float, limit: float) -> str:
    return f"{seconds:.1f} s" if seconds < math.inf else f"over {limit:g} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=9, help="searches for each goal")
    parser.add_argument("--seconds", type=float, default=60, help="limit on each")
    parser.add_argument("--users", type=int, nargs="+", help="only the goals for these")
    options = parser.parse_args()

    header("T", "d", "Seed rate", "Reached", "Median", "Slowest")
    for goal in GOALS:
        if options.users and goal.users not in options.users:
            continue
        times = [
            seconds_to(goal, rng_seed, options.seconds)
            for rng_seed in range(options.trials)
        ]
        reached = sum(seconds < math.inf for seconds in times)
        row(
            goal.users,
            goal.dimension,
            f"{math.log2(goal.product) / goal.dimension:.4f}",
            f"{reached} of {options.trials}",
            shown(statistics.median(times), options.seconds),
            shown(max(times), options.seconds),
        )


if __name__ == "__main__":
    main()

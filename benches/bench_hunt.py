"""Times hunts from nothing until they reach a rate, and holds the median to a limit."""

import argparse
import resource
import statistics
import sys
import tempfile
from decimal import Decimal

from measure import cosidon, header, row

# Five users, and the rate that per-word scores give the paper's seed.
USERS = 5
RATE = "1.902360347"
THREADS = 2
# A minute on two cores. Processor time is fair to a machine that has other work.
ALLOWED_CPU_SECONDS = 120.0
GIVE_UP_SECONDS = 300


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(users: int, rate: str, rng_seed: int) -> float:
    """Prints a row, and returns the processor time, which is infinite for a miss."""
    with tempfile.TemporaryDirectory() as folder:
        before = cpu_seconds_of_children()
        run = cosidon(
            f"hunt --users {users} --dir {folder} --until {rate} --rng-seed {rng_seed} "
            f"--threads {THREADS} --seconds {GIVE_UP_SECONDS}"
        )
        cpu_seconds = cpu_seconds_of_children() - before
    found = run.json()
    row(
        rng_seed,
        found["best"]["rate"],
        found["glued"],
        f"{run.seconds:.1f} s",
        f"{cpu_seconds:.1f} s",
        f"{run.megabytes:.0f} MB",
    )
    is_reached = Decimal(found["best"]["rate"]) >= Decimal(rate)
    return cpu_seconds if is_reached else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=USERS)
    parser.add_argument("--rate", default=RATE, help="the rate to reach")
    parser.add_argument("--runs", type=int, default=9, help="random seeds to try")
    arguments = parser.parse_args()

    header("Random seed", "Rate", "Classes glued", "Time", "Processor time", "Memory")
    times = []
    for rng_seed in range(1, arguments.runs + 1):
        times.append(measure(arguments.users, arguments.rate, rng_seed))
    median = statistics.median(times)
    print(f"\nProcessor time: median {median:.1f} s, longest {max(times):.1f} s")
    if median > ALLOWED_CPU_SECONDS:
        sys.exit(f"the median is over {ALLOWED_CPU_SECONDS:.0f} s")


if __name__ == "__main__":
    main()

"""Times the per-word method from the seed alone, and holds its rates to their floors."""

import argparse
import json
import sys
import tempfile
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from measure import cosidon, header, row

ROOT = Path(__file__).resolve().parent.parent

# The seconds allowed on two idle cores: up to FEW_USERS, and beyond.
FEW_USERS = 5
FEW_USERS_SECONDS = 10
MANY_USERS_SECONDS = 60


@dataclass
class Job:
    users: int
    # "paper" for the paper's seed, or "record" for the one in records/weighted/.
    source: str
    floor: str


JOBS = [
    Job(2, "record", "1.319292570"),
    Job(3, "record", "1.549995251"),
    Job(3, "paper", "1.542868379"),
    Job(4, "record", "1.751420077"),
    Job(5, "record", "1.899599099"),
    Job(5, "paper", "1.902360347"),
    Job(6, "record", "2.026099740"),
    Job(7, "record", "2.120958573"),
    Job(8, "record", "2.201038514"),
    Job(9, "record", "2.287718337"),
    Job(10, "record", "2.375695770"),
    Job(11, "record", "2.489018130"),
    Job(12, "record", "2.502658205"),
]


def seed_argument(job: Job, folder: Path) -> str:
    if job.source == "paper":
        return f"paper-{job.users}"
    record = ROOT / "records" / "weighted" / f"t{job.users}.json"
    path = folder / record.name
    path.write_text(json.dumps(json.loads(record.read_text())["seed"]))
    return str(path)


def measure(job: Job, effort: float, folder: Path) -> bool:
    """Prints a row, and tells whether the floor was reached in time."""
    seed = seed_argument(job, folder)
    saved = folder / "found.json"
    run = cosidon(f"improve {seed} --method per-word --effort {effort} -o {saved}")
    found = run.json()
    allowed = FEW_USERS_SECONDS if job.users <= FEW_USERS else MANY_USERS_SECONDS
    faults = []
    if cosidon(f"check {saved}").status != 0:
        faults.append("false")
    if Decimal(found["rate"]) < Decimal(job.floor):
        faults.append("below the floor")
    if run.seconds >= allowed:
        faults.append(f"over {allowed} s")
    row(
        job.users,
        f"the {job.source}'s",
        job.floor,
        found["rate"],
        found["n"],
        f"{run.seconds:.1f} s",
        f"{run.megabytes:.0f} MB",
        ", ".join(faults) or "met",
    )
    return not faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--effort", type=float, default=1, help="as for improve")
    effort = parser.parse_args().effort

    header("T", "Seed", "Floor", "Rate", "n", "Time", "Memory", "Target")
    with tempfile.TemporaryDirectory() as folder:
        met = [measure(job, effort, Path(folder)) for job in JOBS]
    if not all(met):
        sys.exit(f"{met.count(False)} of {len(met)} targets were missed")


if __name__ == "__main__":
    main()

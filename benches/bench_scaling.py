"""Measures time and memory at the usual n and d, and at ten times each."""

import json
import math
import tempfile
from pathlib import Path

from measure import cosidon, header, row


def dense(folder: str, dimension: int) -> Path:
    """One user with between a sixteenth and an eighth of the words of each weight."""
    counts = [
        str(math.comb(dimension, weight) // (8 + weight % 9))
        for weight in range(dimension + 1)
    ]
    path = Path(folder, f"dense-d{dimension}.json")
    path.write_text(json.dumps({"dimension": dimension, "distributions": [counts]}))
    return path


def concatenation(folder: str, copies: int) -> Path:
    path = Path(folder, f"t2-times-{copies}.json")
    path.write_bytes(cosidon("concat" + " paper-2" * copies).output)
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        count = "count {} --user 1 --n {} --within {}".format
        paper = "improve {} --method paper --as-given".format
        pairs = [
            (
                "`count t2.json`, n = 1..2000",
                "n",
                [count("paper-2", n, 40) for n in ("1..2000", "1..20000")],
            ),
            (
                "`count t2.json`, n = 30000",
                "n",
                [count("paper-2", n, 300) for n in (30_000, 300_000)],
            ),
            (
                "`count`, dense, d = 1024, n = 64",
                "d",
                [count(dense(folder, d), 64, 100) for d in (1024, 10_240)],
            ),
            (
                "`improve t2.json --n 1000`",
                "n",
                [paper(f"paper-2 --n {n}") for n in (1000, 10_000)],
            ),
            (
                "`improve`, 6 copies of `t2.json`, d = 36",
                "d",
                [paper(concatenation(folder, k)) for k in (6, 60)],
            ),
        ]
        header("Job", "As it is", "Ten times", "Then")
        for name, varied, jobs in pairs:
            runs = [cosidon(job) for job in jobs]
            if any(one.status != 0 for one in runs):
                raise SystemExit(f"failed: {name}")
            usual, large = (
                f"{one.seconds:.2f} s, {one.megabytes:.0f} MB" for one in runs
            )
            row(name, usual, varied, large)


if __name__ == "__main__":
    main()

"""Measures time and memory at the usual n and d, and at ten times each."""

import json
import math
import tempfile
from pathlib import Path

from measure import cosidon, header, row


def dense(folder: str, dimension: int) -> Path:
    """One user with between a sixteenth and an eighth of the words of each weight."""
    counts = [str(math.comb(dimension, weight) // (8 + weight % 9)) for weight in range(dimension + 1)]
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
                count("paper-2", "1..2000", 40),
                count("paper-2", "1..20000", 40),
            ),
            (
                "`count t2.json`, n = 30000",
                "n",
                count("paper-2", 30_000, 300),
                count("paper-2", 300_000, 300),
            ),
            (
                "`count`, dense, d = 1024, n = 64",
                "n",
                *(count(dense(folder, 1024), n, 100) for n in (64, 640)),
            ),
            (
                "`count`, dense, d = 1024, n = 64",
                "d",
                *(count(dense(folder, d), 64, 100) for d in (1024, 10_240)),
            ),
            (
                "`improve large-d66.json --n 1148`",
                "n",
                *(paper(f"seeds/large-d66.json --n {n}") for n in (1148, 11_480)),
            ),
            (
                "`improve`, 11 copies of `t2.json`, d = 66",
                "d",
                *(paper(concatenation(folder, k)) for k in (11, 110)),
            ),
        ]
        header("Job", "As it is", "Ten times", "Then")
        for name, varied, *jobs in pairs:
            runs = [cosidon(job) for job in jobs]
            if any(one.status != 0 for one in runs):
                raise SystemExit(f"failed: {name}")
            usual, large = (f"{one.seconds:.2f} s, {one.megabytes:.0f} MB" for one in runs)
            row(name, usual, varied, large)


if __name__ == "__main__":
    main()

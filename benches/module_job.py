"""One job for bench_flint.py, done by the Python module: SEED USER FIRST_N LAST_N WITHIN."""

import json
import sys
import time
from pathlib import Path

import flint

import cosidon


def main() -> None:
    path, *numbers = sys.argv[1:]
    user, first, last, within = map(int, numbers)
    all_n = range(first, last + 1)

    start = time.perf_counter()
    seed = cosidon.Seed.parse(Path(path).read_text())
    counts = cosidon.count(seed, user, all_n, within, backend="cpu")
    seconds = time.perf_counter() - start

    # Python's own conversion to decimal is quadratic, and refuses long integers.
    integers = [str(flint.fmpz(count)) for count in counts]
    print(json.dumps({"integers": integers, "seconds": seconds}))


if __name__ == "__main__":
    main()

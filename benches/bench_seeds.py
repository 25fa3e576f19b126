"""Times the work on small seeds: the paper's table, the weighted method, and the search for seeds."""

import argparse
import statistics

from measure import cosidon, fastest, header, row

SEARCHES = [
    (6, "15,16"),
    (6, "12,20"),
    (6, "15,10,4"),
    (4, "8,2,2,2,2,2"),
    (4, "4,4,2,2,2,2"),
    (5, "11,4,2,2,2,2,2"),
    (6, "24,4,4,2,2,2,2"),
    (6, "16,6,4,2,2,2,2"),
    (6, "8,6,4,4,2,2,2"),
    (6, "8,4,4,4,2,2,2,2"),
    (6, "16,4,4,2,2,2,2,2"),
]


def median_search(dimension: int, sizes: str, strategy: str, trials: int) -> float:
    """A search that finds nothing counts as infinitely long."""
    job = f"search --users {sizes.count(',') + 1} --dimension {dimension} --sizes {sizes} --seconds 60"
    runs = [
        cosidon(f"{job} --strategy {strategy} --rng-seed {seed}")
        for seed in range(trials)
    ]
    return statistics.median(
        one.seconds if one.status == 0 else float("inf") for one in runs
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--trials", type=int, default=21, help="random seeds for each search"
    )
    trials = parser.parse_args().trials

    header("Job", "Time", "Rate")
    row("`table`", f"{fastest([cosidon('table') for _ in range(5)]).seconds:.3f} s", "")
    for users in range(2, 9):
        best = fastest([cosidon(f"improve paper-{users}") for _ in range(3)])
        row(f"`improve paper-{users}`", f"{best.seconds:.2f} s", best.json()["rate"])

    header("d", "Sizes", "Heat-bath", "Tabu")
    ratios = []
    for dimension, sizes in SEARCHES:
        heat_bath, tabu = (
            median_search(dimension, sizes, name, trials)
            for name in ("heat-bath", "tabu")
        )
        ratios.append(tabu / heat_bath)
        row(dimension, sizes, f"{heat_bath:.3f} s", f"{tabu:.3f} s")
    print(
        f"\nTabu over heat-bath, geometric mean: {statistics.geometric_mean(ratios):.2f}"
    )


if __name__ == "__main__":
    main()

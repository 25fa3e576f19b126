"""One job done with FLINT.

    flint_job.py STRATEGY THREADS SEED (USER FIRST LAST WITHIN | CERTIFICATE)

It prints the integers, and the seconds that count if those are not the whole process's.
"""

import json
import sys
from typing import Any

import flint
from flint_splitting import window_sum


def distribution(seed: Any, user: int) -> list[int]:
    if "distributions" in seed:
        return [int(count) for count in seed["distributions"][user]]
    weights = [word.bit_count() for word in seed["codes"][user]]
    return [weights.count(weight) for weight in range(seed["dimension"] + 1)]


class Powers:
    """Sums of coefficients of powers, asked for in ascending order of n."""

    def __init__(self, counts: list[int], strategy: str, mirrored: bool) -> None:
        used = [weight for weight, count in enumerate(counts) if count]
        trimmed = counts[used[0] : used[-1] + 1]
        self.origin, self.sign = (used[-1], -1) if mirrored else (used[0], 1)
        self.base = flint.fmpz_poly(trimmed[:: self.sign])
        self.strategy, self.n, self.power = strategy, 0, flint.fmpz_poly([1])

    def advance(self, n: int, length: int) -> None:
        """Only the first `length` coefficients will be read, now or later."""
        if self.strategy == "truncated":
            stepping = n == self.n + 1
            self.power = (
                self.power.mul_low(self.base, length)
                if stepping
                else self.base.pow_trunc(n, length)
            )
        else:
            self.power = self.power * self.base if n == self.n + 1 else self.base**n
        self.n = n

    def indices_at(self, n: int, lo: int, hi: int) -> range:
        ends = sorted(self.sign * (weight - n * self.origin) for weight in (lo, hi))
        return range(max(ends[0], 0), ends[1] + 1)

    def total(self, lo: int, hi: int) -> Any:
        return sum(
            (self.power[k] for k in self.indices_at(self.n, lo, hi)), flint.fmpz(0)
        )


def around_mean(counts: list[int], n: int, within: int) -> tuple[int, int]:
    """The least and the greatest weight near the mean of n blocks."""
    moment = n * sum(weight * count for weight, count in enumerate(counts))
    return -(-moment // sum(counts)) - within, moment // sum(counts) + within


def from_nearer_end(counts: list[int], strategy: str) -> Powers:
    used = [weight for weight, count in enumerate(counts) if count]
    moment = sum(weight * count for weight, count in enumerate(counts))
    mirrored = 2 * moment > sum(counts) * (used[0] + used[-1])
    return Powers(counts, strategy, mirrored)


def count(counts: list[int], strategy: str, exponents: range, within: int) -> list[str]:
    powers = from_nearer_end(counts, strategy)
    length = (
        powers.indices_at(
            exponents[-1], *around_mean(counts, exponents[-1], within)
        ).stop
        + 2
    )
    results = []
    for n in exponents:
        powers.advance(n, length)
        results.append(str(powers.total(*around_mean(counts, n, within))))
    return results


def count_by_splitting(
    counts: list[int], n: int, within: int, workers: int
) -> tuple[str, float]:
    powers = from_nearer_end(counts, "splitting")
    poly = [int(coefficient) for coefficient in powers.base.coeffs()]
    return window_sum(
        poly, n, powers.indices_at(n, *around_mean(counts, n, within)), workers
    )


def recount(seed: Any, strategy: str, certificate: Any) -> list[str]:
    n, sizes = certificate["n"], []
    for user, window in enumerate(certificate["windows"]):
        mirrored = n * seed["dimension"] - certificate["high_min"]
        ranges = [window] if window else [[0, certificate["low_max"]], [0, mirrored]]
        powers = Powers(distribution(seed, user), strategy, mirrored=False)
        powers.advance(n, max(hi for _, hi in ranges) - n * powers.origin + 1)
        sizes.append(str(sum(powers.total(lo, hi) for lo, hi in ranges)))
    return sizes


def main() -> None:
    strategy, threads, path, *rest = sys.argv[1:]
    with open(path) as file:
        seed = json.load(file)
    if strategy == "splitting":
        user, n, _, within = map(int, rest)
        total, seconds = count_by_splitting(
            distribution(seed, user - 1), n, within, int(threads)
        )
        print(json.dumps({"integers": [total], "seconds": seconds}))
        return
    flint.ctx.threads = int(threads)
    if len(rest) == 1:
        integers = recount(seed, strategy, json.loads(rest[0]))
    else:
        user, first, last, within = map(int, rest)
        counts = distribution(seed, user - 1)
        integers = count(counts, strategy, range(first, last + 1), within)
    print(json.dumps({"integers": integers}))


if __name__ == "__main__":
    main()

"""One job done with FLINT: flint_job.py STRATEGY THREADS SEED (USER FIRST LAST WITHIN | CERTIFICATE)."""

import json
import sys
from typing import Any

import flint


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
        """Only the first `length` coefficients of this power and later ones will be read."""
        if self.strategy == "truncated":
            stepping = n == self.n + 1
            self.power = self.power.mul_low(self.base, length) if stepping else self.base.pow_trunc(n, length)
        else:
            self.power = self.power * self.base if n == self.n + 1 else self.base**n
        self.n = n

    def indices(self, lo: int, hi: int) -> range:
        ends = sorted(self.sign * (weight - self.n * self.origin) for weight in (lo, hi))
        return range(max(ends[0], 0), ends[1] + 1)

    def total(self, lo: int, hi: int) -> Any:
        return sum((self.power[k] for k in self.indices(lo, hi)), flint.fmpz(0))


def count(counts: list[int], strategy: str, first: int, last: int, within: int) -> list[str]:
    size, moment = sum(counts), sum(weight * count for weight, count in enumerate(counts))
    used = [weight for weight, count in enumerate(counts) if count]
    powers = Powers(counts, strategy, mirrored=2 * moment > size * (used[0] + used[-1]))
    length = abs(last * moment // size - last * powers.origin) + within + 3
    results = []
    for n in range(first, last + 1):
        powers.advance(n, length)
        results.append(str(powers.total(-(-n * moment // size) - within, n * moment // size + within)))
    return results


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
    flint.ctx.threads = int(threads)
    with open(path) as file:
        seed = json.load(file)
    if len(rest) == 1:
        print(json.dumps(recount(seed, strategy, json.loads(rest[0]))))
    else:
        user, first, last, within = map(int, rest)
        print(json.dumps(count(distribution(seed, user - 1), strategy, first, last, within)))


if __name__ == "__main__":
    main()

import itertools
import math
import os
import random
import subprocess
import sys
from fractions import Fraction

import flint
import numpy as np
import pytest

import cosidon
from cosidon import Seed


def flint_power(coefficients, n):
    power = flint.fmpz_poly(coefficients) ** n
    return [int(power[k]) for k in range(n * (len(coefficients) - 1) + 1)]


def weights_by_brute_force(words, n):
    ones = [bin(word).count("1") for word in words]
    return [sum(blocks) for blocks in itertools.product(ones, repeat=n)]


def test_power_gives_the_binomials(backend):
    binomials = [math.comb(100, k) for k in range(101)]
    assert cosidon.power([1, 2, 1], 50, backend=backend) == binomials


def test_power_agrees_with_flint(backend):
    rng = random.Random(2)
    for _ in range(60):
        bits = [rng.choice([0, 0, 1, 3, 64, 200]) for _ in range(rng.randint(1, 7))]
        coefficients = [rng.getrandbits(length) for length in bits]
        n = rng.randint(0, 12)
        found = cosidon.power(coefficients, n, backend=backend)
        assert found == flint_power(coefficients, n), (coefficients, n)


def test_integers_cross_without_decimal():
    # Python refuses to convert an int this long to or from decimal.
    huge = 3**50_000
    assert cosidon.power([huge, 1], 2) == [huge * huge, 2 * huge, 1]


def test_foreign_integers_are_taken_and_plain_ones_returned(tiny):
    found = cosidon.power(flint.fmpz_poly([1, 2**70]), np.int8(2))
    assert found == [1, 2**71, 2**140]
    assert {type(value) for value in found} == {int}
    assert cosidon.count(tiny, np.uint64(2), flint.fmpz(4), within=np.int32(0)) == 6
    assert cosidon.count(tiny, 2, np.arange(1, 4), 1) == [2, 2, 6]


def test_weights_and_counts_agree_with_brute_force(backend):
    seed = Seed.paper(4)
    for user, words in enumerate(seed.codes, start=1):
        for n in range(1, 5):
            weights = weights_by_brute_force(words, n)
            expected = [weights.count(w) for w in range(4 * n + 1)]
            assert cosidon.weights(seed, user, n, backend=backend) == expected

            mean = Fraction(sum(weights), len(weights))
            for within in (0, 1, 3, 2**63):
                near = sum(abs(weight - mean) <= within for weight in weights)
                assert cosidon.count(seed, user, n, within, backend=backend) == near


@pytest.mark.parametrize(
    "all_n",
    [range(1, 300), range(5, 900, 97), range(40, 0, -3), [7, 7, 2], [9], range(0)],
)
def test_several_n_give_a_list_in_their_order(all_n):
    seed = Seed.paper(2)
    each = [cosidon.count(seed, 1, n, 10, backend="reference") for n in all_n]
    assert cosidon.count(seed, user=1, n=all_n, within=10) == each


def test_a_large_count_is_the_commands(command):
    found = cosidon.count(Seed.paper(2), user=1, n=30_000, within=300)
    (entry,) = command("count", "paper-2", "--user", 1, "--n", 30_000, "--within", 300)
    assert found == int(flint.fmpz(entry["count"]))


def test_nothing_is_printed_on_a_machine_without_a_desktop(backend):
    unset = {"XDG_RUNTIME_DIR", "NODEVICE_SELECT", "EGL_LOG_LEVEL"}
    bare = {name: value for name, value in os.environ.items() if name not in unset}
    program = f"import cosidon; cosidon.power([1, 1], 9, backend={backend!r})"
    done = subprocess.run(
        [sys.executable, "-c", program], env=bare, capture_output=True, check=False
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")

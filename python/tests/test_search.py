import pytest

import cosidon


def test_a_search_returns_a_uniquely_decodable_seed():
    seed = cosidon.search(users=3, dimension=4, steps=20_000)
    assert (seed.users, seed.dimension) == (3, 4)
    assert seed.verify().uniquely_decodable


def test_a_repeatable_search_is_the_commands(command):
    seed = cosidon.search(4, 5, steps=50_000, rng_seed=9, threads=1)
    flags = "--users 4 --dimension 5 --steps 50000 --rng-seed 9 --threads 1"
    assert seed.codes == command("search", *flags.split())["codes"]


def test_a_start_is_not_lost():
    start = cosidon.Seed.paper(2)
    seed = cosidon.search(2, 6, steps=100, starts=[start])
    assert float(seed.rate) >= float(start.rate)


def test_finding_nothing_is_a_no():
    with pytest.raises(cosidon.NegativeError, match="colliding pairs"):
        cosidon.search(2, 2, sizes=[3, 3], steps=1000)

import itertools
import pickle
import random
from fractions import Fraction

import flint
import numpy as np
import pytest

import cosidon
from cosidon import Seed


class Foreign:
    """An integer of another library: it has `__index__`, and nothing else."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


@pytest.mark.parametrize(
    "codes",
    [
        ((1, 2, 3), (0, 3)),
        [{3, 2, 1}, frozenset({3, 0})],
        [range(1, 4), range(0, 4, 3)],
        [(word for word in (1, 2, 3)), iter([0, 3])],
        [[(1, 0), (0, 1), (1, 1)], [[0, 0], [True, True]]],
        [{(1, 1), (0, 1), (1, 0)}, ["00", 3]],
        [["01", "10", "11"], ["00", "11"]],
        [np.array([1, 2, 3], np.uint8), np.array([0, 3])],
        [np.array([[1, 0], [0, 1], [1, 1]]), np.array([[0, 0], [1, 1]], bool)],
        [map(flint.fmpz, [1, 2, 3]), [Foreign(0), [Foreign(1), Foreign(1)]]],
    ],
)
def test_every_spelling_gives_the_same_seed(codes, tiny):
    assert Seed(codes) == tiny


def test_words_are_spelled_as_in_a_file():
    text = "C1 = {(0,0,1,0), (1,1,0,0)}, C2 = {(0,0,0,0)}"
    assert Seed([[(0, 0, 1, 0), (1, 1, 0, 0)], [0]]) == Seed.parse(text)
    assert Seed([["0100", "0011"], [0]]) == Seed.parse("0100 0011\n0000")
    assert Seed.parse(text).codes == [[4, 3], [0]]


def test_the_dimension_is_given_or_shown_or_the_least():
    assert Seed([[0, 4]], dimension=Foreign(7)).dimension == 7
    assert Seed([[(1, 0, 0, 0, 0), 2]]).dimension == 5
    assert Seed([[0, 4]]).dimension == 3
    assert Seed([[0]]).dimension == 1
    assert Seed.parse("d = 2\n0 3", dimension=5).dimension == 5


def test_the_longest_words_survive():
    codes = [[0, 2**128 - 1], [2**127, 2**64]]
    seed = Seed(codes)
    assert (seed.codes, seed.dimension) == (codes, 128)
    assert Seed.parse(seed.to_json()) == seed


@pytest.mark.parametrize(
    ("codes", "exception", "cause"),
    [
        ([], cosidon.InputError, "no users"),
        ([[1], []], cosidon.InputError, "user 2 is empty"),
        ([[1, 1]], cosidon.InputError, "repeated in user 1"),
        ([[0], [-1]], cosidon.InputError, "user 2 must not be negative"),
        ([[2**128]], cosidon.LimitError, "128 bits"),
        ([[[0] * 129]], cosidon.LimitError, "129 coordinates"),
        ([[(0, 1), (0, 1, 1)]], cosidon.InputError, "the dimension is 2"),
        ([[(0, 1), 4]], cosidon.InputError, "out of range"),
        ([[(0, 2)]], cosidon.InputError, "other than 0 and 1"),
        ([[()]], cosidon.InputError, "at least 1"),
        ([["12"]], cosidon.InputError, "0s and 1s"),
        ([[0]] * 257, cosidon.LimitError, "number of users"),
        ([range(2**60)], cosidon.LimitError, "more than"),
        ([[1.0]], TypeError, "not float"),
        ([[(1.0, 0.0)]], TypeError, "not float"),
        ([[{0, 1}]], TypeError, "in order"),
        ([1, 2, 3], TypeError, "code of user 1"),
        (["0110"], TypeError, "not str"),
        ([{1: 2}], TypeError, "not dict"),
        ({(0, 1), (0, 2)}, TypeError, "in order"),
        ("C1 = {0, 1}", TypeError, "Seed.parse"),
        (None, TypeError, "not NoneType"),
    ],
)
def test_bad_codes_are_refused_with_their_cause(codes, exception, cause):
    with pytest.raises(exception, match=cause):
        Seed(codes)


def sum_of(words, dimension):
    return tuple(sum(word >> j & 1 for word in words) for j in range(dimension))


def test_verify_agrees_with_brute_force():
    rng = random.Random(1)
    verdicts = set()
    for _ in range(200):
        codes = [rng.sample(range(16), rng.randint(1, 4)) for _ in range(3)]
        sums = [sum_of(words, 4) for words in itertools.product(*codes)]
        expected = len(set(sums)) == len(sums)
        verdicts.add(expected)

        found = Seed(codes, dimension=4).verify()
        assert found.uniquely_decodable is expected
        assert bool(found) is expected
        assert (found.collision is None) is expected
        if found.collision:
            first, second = found.collision
            assert first != second
            assert sum_of(first, 4) == sum_of(second, 4)
            assert all(a in c and b in c for a, b, c in zip(first, second, codes))
    assert verdicts == {True, False}


def test_verify_gives_the_facts_of_a_seed(tiny):
    found = tiny.verify()
    assert found.sizes == tiny.sizes == [3, 2]
    assert found.mean_weights == [Fraction(4, 3), 1]
    assert found.rate == tiny.rate == "1.292481250360"
    assert found.upper_bound == "1.500000000000"
    assert (found.dimension, found.conditional, found.impossible) == (2, False, None)


def test_distributions_get_no_yes():
    seed = Seed.parse('{"dimension": 2, "distributions": [[0, 2, 1], [1, 0, 1]]}')
    found = seed.verify()
    assert (found.uniquely_decodable, found.conditional) == (None, True)
    assert not found
    with pytest.raises(cosidon.InputError, match="no codewords"):
        _ = seed.codes

    full = Seed.parse('{"dimension": 1, "distributions": [[1, 1], [1, 1]]}').verify()
    assert full.uniquely_decodable is False
    assert "no uniquely decodable code" in full.impossible


def test_a_seed_is_a_value(tiny):
    assert eval(repr(tiny)) == tiny
    assert pickle.loads(pickle.dumps(tiny)) == tiny
    assert len({tiny, Seed(tiny.codes), Seed.paper(2)}) == 2

import pickle

import pytest

import cosidon
from cosidon import InputError, LimitError, NegativeError, Seed

SEED = Seed.paper(2)
CODE = cosidon.records()[0]
DISTRIBUTIONS = '{"dimension": 2, "distributions": [[0, 2, 1], [1, 0, 1]]}'

CASES = [
    ("Seed.paper(9)", InputError, "2 to 8 users"),
    ("Seed.parse('10 11\\n1 0')", InputError, "decimal or a bit string"),
    ("Seed([[5]], dimension=2)", InputError, "out of range"),
    ("Seed([[5]], dimension=129)", LimitError, "limit of 128"),
    ("cosidon.Certificate.parse('{')", InputError, "JSON"),
    ("cosidon.power([], 2)", InputError, "at least one coefficient"),
    ("cosidon.power([1, -1], 2)", InputError, "must not be negative"),
    ("cosidon.power({1, 2}, 2)", TypeError, "in order"),
    ("cosidon.power([1, 1], 2.0)", TypeError, "n must be an integer"),
    ("cosidon.power([1, 1], 2**63)", LimitError, "past the limit"),
    ("cosidon.power([0], 2**63)", LimitError, "past the limit"),
    ("cosidon.power([1, 1], 10**30)", LimitError, "64 bits"),
    ("cosidon.power([2**999, 1], 10**6)", LimitError, "memory"),
    ("cosidon.power([1], 2, backend='cuda')", InputError, '"reference"'),
    ("cosidon.power([1], 2, progress=True)", TypeError, "a function"),
    ("cosidon.count(SEED, 0, 5, 1)", InputError, "numbered from 1 to 2"),
    ("cosidon.count(SEED, 1, range(5), 1)", InputError, "at least 1"),
    ("cosidon.count(SEED, 1, [5, 10**7], 1)", LimitError, "past the limit"),
    ("cosidon.count(SEED, 1, range(1, 10**12), 1)", LimitError, "more than"),
    ("cosidon.count(SEED, 1, 5, -1)", InputError, "within"),
    ("cosidon.count(SEED, 1, 5.0, 1)", TypeError, "not float"),
    ("cosidon.weights(SEED, 3, 5)", InputError, "no user 3"),
    ("cosidon.improve([[0, 1], [0, 1]])", NegativeError, "not uniquely decodable"),
    ("cosidon.improve(SEED, n=range(1, 3))", NegativeError, "no gain"),
    ("cosidon.improve(SEED, n=range(9, 9))", InputError, "empty"),
    ("cosidon.improve(SEED, n=range(1, 9, 2))", InputError, "step"),
    ("cosidon.improve(SEED, n=(1, 9))", InputError, "steps of 1"),
    ("cosidon.improve(SEED, 'best')", InputError, '"per-word"'),
    ("cosidon.improve(SEED, 'weighted', g=[1])", InputError, "paper's method"),
    ("cosidon.improve(SEED, g=[1, 2])", InputError, "g"),
    ("cosidon.improve(SEED, score=[1])", InputError, "score"),
    ("cosidon.improve(SEED, effort=float('nan'))", InputError, "effort"),
    ("cosidon.improve(Seed.parse(DISTRIBUTIONS), 'per-word')", InputError, "weighted"),
    ("cosidon.improve(CODE)", InputError, "version 2"),
    ("cosidon.search(3, 11)", LimitError, "dimension"),
    ("cosidon.search(3, 4, seconds=-1)", InputError, "time limit"),
    ("cosidon.search(3, 4, seconds=1e18)", InputError, "time limit"),
    ("cosidon.search(3, 4, threads=0)", InputError, "threads"),
    ("cosidon.search(2, 4, starts=[[[0, 1], [0, 1]]])", InputError, "seed 1 to start"),
    ("cosidon.records('paper')", InputError, "records are kept"),
    ("CODE.encode(3, 0)", InputError, "no user 3"),
    ("CODE.encode(1, CODE.sizes[0])", InputError, "out of range"),
    ("CODE.decode([0])", InputError, "1 entries"),
    ("CODE.decode([9] * CODE.dimension)", NegativeError, "no choice of codewords"),
    ("CODE.figure('pie')", InputError, '"rate"'),
]


@pytest.mark.parametrize(("call", "exception", "cause"), CASES)
def test_an_error_names_its_cause_and_no_flag(call, exception, cause):
    with pytest.raises(exception, match=cause) as raised:
        eval(call)
    assert "--" not in str(raised.value)


def test_the_memory_limit_holds_until_it_is_lifted():
    cosidon.set_memory_limit(1 << 16)
    try:
        with pytest.raises(LimitError, match="64.00 KiB") as raised:
            cosidon.power([1, 1], 2000)
    finally:
        cosidon.set_memory_limit(None)
    assert "--" not in str(raised.value)
    assert sum(cosidon.power([1, 1], 2000)) == 2**2000


def test_errors_have_one_base_and_cross_processes():
    for kind in (InputError, LimitError, NegativeError, cosidon.DeviceError):
        copy = pickle.loads(pickle.dumps(kind("why")))
        assert type(copy) is kind
        assert isinstance(copy, cosidon.Error)
    assert issubclass(InputError, ValueError)

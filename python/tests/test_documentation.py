import doctest
import inspect
import subprocess
import sys

import cosidon

NAMES = {name: getattr(cosidon, name) for name in cosidon.__all__}


def documented():
    """The module, and its public functions, classes, methods and properties."""
    yield cosidon
    yield from filter(callable, NAMES.values())
    for kind in (cosidon.Seed, cosidon.Verification, cosidon.Certificate):
        for name in vars(kind):
            if not name.startswith("_"):
                yield getattr(kind, name)


def run_examples(text, name):
    examples = doctest.DocTestParser().get_doctest(text, dict(NAMES), name, name, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.failed == 0, name
    return results.attempted


def test_everything_has_a_docstring_whose_examples_hold():
    examples = 0
    for thing in documented():
        assert inspect.getdoc(thing), thing
        examples += run_examples(inspect.getdoc(thing), repr(thing))
    assert examples > 10


def test_the_examples_of_the_manual_hold(root):
    text = (root / "docs/python.md").read_text(encoding="utf-8")
    assert run_examples(text.replace("```", ""), "docs/python.md") > 10


def test_the_stubs_match_the_module(tmp_path):
    stubtest = [sys.executable, "-m", "mypy.stubtest", "cosidon"]
    assert subprocess.run(stubtest, cwd=tmp_path, check=False).returncode == 0


def test_a_type_checker_sees_the_types(tmp_path):
    program = (
        "import cosidon\n"
        "seed = cosidon.Seed([{1, 2, 3}, [(0, 0), (1, 1)]])\n"
        "one: int = cosidon.count(seed, user=1, n=5, within=1)\n"
        "many: list[int] = cosidon.count(seed, user=1, n=range(1, 5), within=1)\n"
        "rate: float = cosidon.improve(seed).rate\n"
    )
    mypy = [sys.executable, "-m", "mypy", "--strict", "-c", program]
    report = subprocess.run(
        mypy, cwd=tmp_path, capture_output=True, text=True, check=False
    ).stdout
    assert ":5: error: Incompatible types" in report
    assert "Found 1 error" in report

import json
import pickle
import random
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import cosidon
from cosidon import Certificate, Seed


def altered(certificate, **fields):
    return Certificate.parse(json.dumps(json.loads(certificate.to_json()) | fields))


def test_the_papers_figure_for_two_users(backend):
    found = cosidon.improve(Seed.paper(2), n=142, g=[24], backend=backend)
    assert found.rate.startswith("1.318446971")
    assert (found.users, found.dimension, found.n) == (2, 852, 142)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"method": "paper", "as_given": True}, "--method paper --as-given"),
        ({"n": range(3, 9)}, "--n 3..8"),
        ({"n": [3, 4, 5]}, "--n 3..5"),
        ({"score": [1, 1, 1, 1, 1, 1, 1, 2]}, "--score 1,1,1,1,1,1,1,2"),
        ({"method": "per-word", "effort": 0.02}, "--method per-word --effort 0.02"),
    ],
)
def test_improve_gives_what_the_command_gives(options, flags, command):
    expected = command("improve", "paper-7", *flags.split())
    assert json.loads(cosidon.improve(Seed.paper(7), **options).to_json()) == expected


def test_the_attributes_are_the_fields_of_the_json(certificate, tiny):
    fields = json.loads(certificate.to_json())
    names = "rate dimension n glued_user low_max high_min version conditional"
    for name in names.split():
        assert getattr(certificate, name) == fields[name]
    assert certificate.sizes == [int(size) for size in fields["sizes"]]
    assert certificate.windows == [w and tuple(w) for w in fields["windows"]]
    assert certificate.seed == tiny


def test_the_standalone_checker_accepts_it(tiny, root, tmp_path):
    path = tmp_path / "tiny.cert.json"
    path.write_text(cosidon.improve(tiny, method="per-word", effort=0.1).to_json())
    checker = [sys.executable, root / "checker/check.py", path]
    assert subprocess.run(checker, check=False).returncode == 0


def test_a_certificate_is_glued_again(command):
    parent = cosidon.improve(Seed.paper(8))
    child = cosidon.improve(parent)
    assert float(child.rate) > float(parent.rate)
    assert json.loads(child.to_json()) == command("improve", "-", text=parent.to_json())
    assert child.seed == parent.seed


@pytest.mark.parametrize("method", ["weighted", "per-word"])
def test_messages_come_back(method, tiny, command):
    code = cosidon.improve(tiny, method=method, effort=0.1)
    rng = random.Random(3)
    for _ in range(20):
        messages = [rng.randrange(size) for size in code.sizes]
        words = [code.encode(user, m) for user, m in enumerate(messages, start=1)]
        assert code.decode(map(sum, zip(*words))) == messages
    sent = command("encode", "-", "--user", 2, "--message", 7, text=code.to_json())
    assert code.encode(2, 7) == sent["word"]


def test_a_false_certificate_yields_nothing(certificate):
    first, second = certificate.sizes
    false = altered(certificate, sizes=[str(first + 1), str(second)])
    for use in (false.check, false.to_latex, false.figure, false.standing):
        with pytest.raises(cosidon.NegativeError, match="size"):
            use()
    with pytest.raises(cosidon.NegativeError):
        false.encode(1, 0)
    assert "is false" in false._repr_html_()
    assert "<table" not in false._repr_html_()


def test_damaged_certificates_only_ever_raise_our_errors(certificate):
    odd = [0, -1, 3, 10**6, 2**63 - 1, -(2**63), [], [None], [[1, 0]], [1] * 9, None]
    for name in [
        "n",
        "score",
        "glued_user",
        "low_max",
        "high_min",
        "windows",
        "sizes",
        "dimension",
    ]:
        for value in odd:
            try:
                damaged = altered(certificate, **{name: value})
            except cosidon.Error as error:
                assert type(error) is not cosidon.Error
                continue
            if damaged != certificate:
                assert "Checked" not in damaged._repr_html_()
                assert "fault inside" not in damaged._repr_html_()


def test_a_notebook_shows_a_table_and_a_figure(certificate):
    page = ElementTree.fromstring(certificate._repr_html_())
    rows = [[cell.text for cell in row] for row in page.find("table")]
    assert [row[0] for row in rows] == ["user", "1", "2"]
    assert rows[2][1] == "{} to {}".format(*certificate.windows[1])
    assert page.find("{http://www.w3.org/2000/svg}svg") is not None
    assert certificate.rate in page.find("p").text


def test_the_figures_and_the_theorem(certificate, command):
    for kind in ("windows", "rate"):
        drawn = command("plot", kind, "-", text=certificate.to_json())
        assert certificate.figure(kind)._repr_svg_() == drawn["svg"]
    assert certificate.rate in certificate.to_latex()


def test_the_records_are_the_shipped_files(root):
    for folder, method in [("records", "per-word"), ("records/weighted", "weighted")]:
        paths = [root / folder / f"t{users}.json" for users in range(2, 13)]
        shipped = [Certificate.parse(path.read_text()) for path in paths]
        assert cosidon.records(method) == shipped
    assert cosidon.records() == cosidon.records("per-word")
    assert "Balogh et al." in cosidon.records()[0].standing()


def test_released_certificates_open(root):
    for name in ("codes", "distributions", "nested", "parts"):
        text = (root / f"tests/fixtures/v1/{name}.json").read_text()
        old = Certificate.parse(text)
        old.check()
        assert old.rate == json.loads(text)["rate"]
        assert "<svg" in old._repr_html_()
        assert ("It holds if" in old._repr_html_()) is (name == "distributions")


def test_a_certificate_is_a_value(certificate):
    copy = pickle.loads(pickle.dumps(certificate))
    assert len({certificate, copy}) == 1

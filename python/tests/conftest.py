import json
import os
import subprocess
from pathlib import Path

import pytest

import cosidon


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def tiny():
    """Two users in dimension 2."""
    return cosidon.Seed([[1, 2, 3], [0, 3]])


@pytest.fixture
def certificate(tiny):
    return cosidon.improve(tiny)


@pytest.fixture
def command():
    """Runs the command line, and returns its JSON."""
    binary = os.environ.get("COSIDON")
    if binary is None:
        pytest.skip("COSIDON does not name the command")

    def run(*arguments, text=None):
        line = [binary, *map(str, arguments), "--json"]
        done = subprocess.run(
            line, input=text, text=True, stdout=subprocess.PIPE, check=True
        )
        return json.loads(done.stdout)

    return run


@pytest.fixture(params=["auto", "cpu", "reference", "gpu"])
def backend(request):
    try:
        cosidon.power([1, 1], 1, backend=request.param)
    except cosidon.DeviceError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    return request.param

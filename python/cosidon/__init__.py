"""Provable sum rates of uniquely decodable codes for the T-user binary adder channel.

A Seed is a small code. `improve` glues long powers of it into a code of higher sum
rate, and returns a Certificate that anyone can check.

>>> import cosidon
>>> seed = cosidon.Seed([[1, 2, 3], [0, 3]])
>>> seed.verify().uniquely_decodable
True
>>> certificate = cosidon.improve(seed)
>>> certificate.check()
>>> float(certificate.rate) > float(seed.rate)
True

Users are numbered from 1. Long calls let other threads run, and stop on Ctrl-C.
"""

from . import _drivers
from ._errors import DeviceError, Error, InputError, LimitError, NegativeError
from ._native import (
    Certificate,
    Seed,
    Verification,
    __version__,
    count,
    improve,
    power,
    records,
    search,
    set_memory_limit,
    weights,
)
from ._values import Figure, Progress

__all__ = [
    "Certificate",
    "DeviceError",
    "Error",
    "Figure",
    "InputError",
    "LimitError",
    "NegativeError",
    "Progress",
    "Seed",
    "Verification",
    "__version__",
    "count",
    "improve",
    "power",
    "records",
    "search",
    "set_memory_limit",
    "weights",
]

_drivers.silence_missing_desktop()

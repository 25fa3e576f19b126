"""Plain values that the native module hands out."""

from __future__ import annotations

from typing import NamedTuple


class Progress(NamedTuple):
    """Where a long call stands. A `progress=` function gets one when it changes."""

    stage: str
    """What is being done, in words for people."""
    done: float
    """The fraction of this stage that is done, from 0 to 1."""
    best: str | None
    """In a search for seeds, the best sum rate so far."""


class Figure(str):
    """The text of an SVG figure. A notebook shows it as a picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return str(self)

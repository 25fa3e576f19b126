"""Times whole processes, and prints Markdown tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass
class Run:
    seconds: float
    megabytes: float
    status: int
    output: bytes

    def json(self) -> Any:
        if self.status != 0:
            sys.exit(f"a benchmarked command exited with status {self.status}")
        return json.loads(self.output)


def run(command: Sequence[str]) -> Run:
    """GNU time reports the peak memory, since a child of Python would count Python's as its own."""
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile("r") as report:
        start = time.perf_counter()
        status = subprocess.call(
            ["/usr/bin/time", "-f", "%M", "-o", report.name, *command], stdout=output
        )
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(
            seconds, int(report.read().split()[-1]) / 1024, status, output.read()
        )


def cosidon(arguments: str, backend: str = "cpu") -> Run:
    return run(
        [
            os.environ["COSIDON"],
            *arguments.split(),
            "--json",
            "--quiet",
            "--backend",
            backend,
        ]
    )


def fastest(runs: Sequence[Run]) -> Run:
    return min(runs, key=lambda one: one.seconds)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")

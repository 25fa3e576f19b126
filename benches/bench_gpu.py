"""Measures the shaders on a software adapter, against the CPU back end of a fixed commit.

Time is the whole process over that of the baseline. Host share is the CPU seconds of all
threads but the adapter's workers, over the baseline's CPU seconds: its inverse is the
most that any GPU could gain. It needs Linux, to read each thread's time.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import header, row

BASELINE_COMMIT = "feb82a5"
JOBS = [
    "count seeds/t2.json --user 1 --n 300000 --within 1000",
    "count seeds/dense-d1024.json --user 1 --n 256 --within 200",
    "sweep seeds/large-d-sweep.jsonl --method paper --as-given",
    "count seeds/t2.json --user 1 --n 1..2000 --within 40",
]
# Mesa's software adapter starts threads with this name for drawing, and straight after
# them equally many unnamed ones, the workers that run compute shaders.
DRAWING_PREFIX = "llvmpipe-"
POLL_SECONDS = 0.005


@dataclass
class Measurement:
    seconds: float
    cpu_seconds: float
    host_seconds: float
    # The integers that the job found.
    answer: list[str]


def build_baseline() -> str:
    """Builds the baseline beside the binary under test, and returns its path."""
    folder = Path(os.environ["COSIDON"]).parents[1] / f"baseline-{BASELINE_COMMIT}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", BASELINE_COMMIT])
        folder.mkdir()
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    build = ["cargo", "build", "--release", "--locked", "--target-dir", "target"]
    subprocess.run(build, cwd=folder, check=True)
    return str(folder / "target/release/cosidon")


def note_workers(pid: int, workers: dict[Path, float]) -> None:
    """Notes each worker's CPU seconds so far. What it misses counts against the host."""
    try:
        threads = sorted(Path(f"/proc/{pid}/task").iterdir(), key=lambda t: int(t.name))
        names = [(thread / "comm").read_text() for thread in threads]
        drawing = [i for i, name in enumerate(names) if name.startswith(DRAWING_PREFIX)]
        for index in drawing:
            worker = threads[index + len(drawing)]
            nanoseconds = (worker / "schedstat").read_text().split()[0]
            workers[worker] = int(nanoseconds) / 1e9
    except (OSError, IndexError):
        # A thread has not started yet, or has just ended.
        pass


def answer_of(output: str, results: Path) -> list[str]:
    if not results.exists():
        return [count["count"] for count in json.loads(output)]
    records = map(json.loads, results.read_text().splitlines())
    return sorted(size for one in records for size in one["certificate"]["sizes"])


def measure(binary: str, job: str, backend: str) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        results, output = Path(folder, "results.jsonl"), Path(folder, "output")
        command = [binary, *job.split(), "--json", "--quiet", "--backend", backend]
        if job.startswith("sweep"):
            command += ["--out", str(results)]
        environment = {**os.environ, "WGPU_BACKEND": "vulkan"}
        workers: dict[Path, float] = {}
        with output.open("w") as file:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=file, env=environment)
            while True:
                pid, status, usage = os.wait4(process.pid, os.WNOHANG)
                if pid != 0:
                    break
                note_workers(process.pid, workers)
                time.sleep(POLL_SECONDS)
            seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{job} exited with status {process.returncode} on {backend}")
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Measurement(
            seconds,
            cpu_seconds,
            cpu_seconds - sum(workers.values()),
            answer_of(output.read_text(), results),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", help="a binary built at the baseline commit")
    parser.add_argument("--jobs", type=int, nargs="+", help="job numbers, from 1")
    arguments = parser.parse_args()
    baseline = arguments.baseline or build_baseline()
    binary = os.environ["COSIDON"]
    # This fills the driver's cache of compiled shaders, as any earlier use would have.
    warm_up = [binary, "selftest", "--backend", "gpu"]
    subprocess.run(warm_up, stdout=subprocess.DEVNULL, check=True)

    header("Job", "Baseline", "`gpu`", "Time", "Host", "Host share", "`cpu` today")
    for number in arguments.jobs or range(1, len(JOBS) + 1):
        job = JOBS[number - 1]
        old = measure(baseline, job, "cpu")
        gpu = measure(binary, job, "gpu")
        cpu = measure(binary, job, "cpu")
        if not old.answer == gpu.answer == cpu.answer:
            sys.exit(f"the back ends disagree on {job}")
        row(
            f"`{job.replace('seeds/', '')}`",
            f"{old.seconds:.2f} s, {old.cpu_seconds:.2f} CPU s",
            f"{gpu.seconds:.2f} s, {gpu.cpu_seconds:.2f} CPU s",
            f"{gpu.seconds / old.seconds:.1f}×",
            f"{gpu.host_seconds:.3f} CPU s",
            f"1/{old.cpu_seconds / gpu.host_seconds:.1f}",
            f"{cpu.seconds:.2f} s, {cpu.cpu_seconds:.2f} CPU s",
        )


if __name__ == "__main__":
    main()

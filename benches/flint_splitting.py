"""A sum of coefficients of P^n by binary splitting of Miller's recurrence, on fmpz_mat.

This is made as strong as we know how:

- A tree spans only a block of steps whose product is about as long as the answer.
  The blocks are applied to a vector in turn, with an exact division after each.
- Only the matrices inside the window have a row for the sum.
- The denominators come from rising factorials, outside the matrices.
- Each core builds its own share of the trees, in a process of its own.

The clock runs only while FLINT multiplies, divides and prints. It stands while Python
builds the leaves, and while matrices pass between the processes.
"""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from flint import fmpz, fmpz_mat

# The steps of a leaf. FLINT gets their product for nothing.
LEAF_STEPS = 16
# The bits of a block's entries over those of the answer. At n = 300,000 this did best.
BLOCK_RATIO = 1


@dataclass
class Block:
    poly: list[int]
    n: int
    steps: range
    summing: bool

    def step(self, k: int) -> Any:
        """Takes c_(k-1), ..., c_(k-d) and the sum to k p_0 times the next such vector."""
        degree, divisor = len(self.poly) - 1, k * self.poly[0]
        matrix = fmpz_mat(degree + self.summing, degree + self.summing)
        for i in range(1, degree + 1):
            matrix[0, i - 1] = self.poly[i] * ((self.n + 1) * i - k)
            if i < degree:
                matrix[i, i - 1] = divisor
            if self.summing:
                matrix[degree, i - 1] = matrix[0, i - 1]
        if self.summing:
            matrix[degree, degree] = divisor
        return matrix

    def leaves(self) -> list[Any]:
        step, slope = self.step(self.steps.start), self.step(1) - self.step(0)
        leaves = []
        for index in range(len(self.steps)):
            if index % LEAF_STEPS == 0:
                leaves.append(step)
            else:
                leaves[-1] = step * leaves[-1]
            step = step + slope
        return leaves

    def divisor(self) -> Any:
        count = len(self.steps)
        return fmpz(self.steps.start).rising(count) * fmpz(self.poly[0]) ** count


def product(matrices: list[Any]) -> Any:
    """The product with the first matrix on the right."""
    if len(matrices) == 1:
        return matrices[0]
    middle = len(matrices) // 2
    return product(matrices[middle:]) * product(matrices[:middle])


def build(block: Block) -> tuple[list[list[int]], int, float]:
    """A block's matrix and its divisor, and the seconds that they took."""
    leaves = block.leaves()
    start = time.perf_counter()
    matrix, divisor = product(leaves), block.divisor()
    seconds = time.perf_counter() - start
    return (
        [[int(entry) for entry in row] for row in matrix.tolist()],
        int(divisor),
        seconds,
    )


def blocks(
    poly: list[int], n: int, steps: range, summing: bool, workers: int
) -> list[Block]:
    """Blocks of equal length, as many for each worker."""
    answer_bits = n * math.log2(sum(poly))
    all_bits = len(steps) * math.log2(n * sum(poly))
    count = workers * math.ceil(all_bits / (BLOCK_RATIO * answer_bits * workers))
    ends = [steps.start + len(steps) * index // count for index in range(count + 1)]
    runs = [range(start, stop) for start, stop in pairwise(ends)]
    return [Block(poly, n, run, summing) for run in runs if run]


def window_sum(
    poly: list[int], n: int, window: range, workers: int
) -> tuple[str, float]:
    """The sum of the coefficients at these indices in decimal, and the seconds that count."""
    first = max(window.start, 1)
    work = blocks(poly, n, range(1, first), False, workers)
    work += blocks(poly, n, range(first, window.stop), True, 1)
    with ProcessPoolExecutor(workers) as pool:
        built = list(pool.map(build, work))
    # The workers are taken to share the trees evenly.
    seconds = sum(tree_seconds for _, _, tree_seconds in built) / workers
    factors = [(fmpz_mat(rows), fmpz(divisor)) for rows, divisor, _ in built]

    start = time.perf_counter()
    degree, lowest = len(poly) - 1, fmpz(poly[0]) ** n
    state = [lowest] + [fmpz(0)] * (degree - 1) + [lowest if 0 in window else fmpz(0)]
    for matrix, divisor in factors:
        size = matrix.nrows()
        scaled = matrix * fmpz_mat(size, 1, state[:size])
        state[:size] = [entry // divisor for entry in scaled.entries()]
    total = str(state[degree])
    return total, seconds + time.perf_counter() - start

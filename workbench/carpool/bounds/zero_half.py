"""Find zero-half cuts (Caprara and Fischetti, 1996) that a fractional solution breaks.

Add up some rows of an integer program, halve the sum, and round everything down: the result holds for every plan. If
the rows' limits add up to an odd number, the cut is broken by half of 1 - w. Here w is the rows' slack, plus the values
of the columns whose coefficients add up to an odd number. A tabu search looks for sets of rows with a small w.

Three trips give the familiar cut that at most one route carries two of them. Larger sets, and those with the rows that
make a driver drive both ways, close much more of the gap.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.optimise.kernels import inline_kernel, lean_kernel
from workbench.core.optimise.random_stream import RandomStream, new_stream, random_fraction

ROWS_A_CUT = 8
MOST_WEIGHT = 0.92
"""A set with a greater w gives a cut that is hardly broken."""
WEIGHT_A_ROW = 0.001
"""Favours small sets, whose cuts slow the linear program less."""
MOST_SHARING = 1.5
"""A set is passed over if its rows are, on average, in this many of the sets already taken."""
STEPS_BEFORE_LEAVING, STEPS_BEFORE_RETURNING = 4, 2
NOISE = 0.05
LONG_AGO = -1000


class OddEntries(NamedTuple):
    """Where the coefficients are odd, by row and by column, as in compressed sparse matrices."""

    row_starts: Ints
    columns: Ints
    column_starts: Ints
    rows: Ints
    values: Floats
    """By column: its value in the solution."""
    slack: Floats
    has_odd_limit: Bools


class RowSet(NamedTuple):
    """The set being searched. All is by row, except `is_odd_column`."""

    holds: Bools
    change_if_flipped: Floats
    """What putting the row in, or taking it out, would add to w."""
    flipped_at: Ints
    is_near: Bools
    """Whether the row shares a column with one that has been in the set."""
    near: Ints
    """The rows that are near, in the order in which they were met."""
    is_odd_column: Bools


def zero_half_cuts(
    matrix: sparse.csr_array, limits: Floats, solution: Floats, steps: int, seed: int
) -> tuple[sparse.csr_array, Floats]:
    """Return the rows and limits of cuts that `solution` breaks.

    They hold for all whole x ≥ 0 with matrix @ x ≤ limits, where the matrix and the limits are whole numbers too.
    A search of `steps` flips starts from each row with an odd limit.
    """
    used = np.flatnonzero(solution > 1e-6)
    odd = matrix[:, used]
    odd.data %= 2
    odd.eliminate_zeros()
    by_column = odd.tocsc()
    entries = OddEntries(
        row_starts=odd.indptr.astype(np.int64),
        columns=odd.indices.astype(np.int64),
        column_starts=by_column.indptr.astype(np.int64),
        rows=by_column.indices.astype(np.int64),
        values=solution[used],
        slack=np.maximum(0, limits - matrix @ solution),
        has_odd_limit=limits % 2 == 1,
    )
    weight_alone, stream = odd @ entries.values + entries.slack, new_stream(seed)
    found: dict[tuple[int, ...], float] = {}
    for first in np.flatnonzero(entries.has_odd_limit & (np.diff(odd.indptr) > 1)).tolist():
        best = np.zeros(len(limits), bool)
        weight = _search(entries, _empty_set(weight_alone, len(used)), first, steps, stream, best)
        if weight < MOST_WEIGHT:
            found[tuple(np.flatnonzero(best).tolist())] = weight
    sums = _varied_sets(sorted(found, key=found.__getitem__), len(limits))
    cuts = sums @ matrix
    cuts.data //= 2
    cuts.eliminate_zeros()
    return cuts, sums @ limits // 2


def _empty_set(weight_alone: Floats, columns: int) -> RowSet:
    rows = len(weight_alone)
    return RowSet(
        holds=np.zeros(rows, bool),
        change_if_flipped=weight_alone.copy(),
        flipped_at=np.full(rows, LONG_AGO),
        is_near=np.zeros(rows, bool),
        near=np.empty(rows, np.int64),
        is_odd_column=np.zeros(columns, bool),
    )


def _varied_sets(best_first: list[tuple[int, ...]], rows: int) -> sparse.csr_array:
    """Return a matrix with a row for each set taken, which marks its members."""
    taken: list[list[int]] = []
    uses = np.zeros(rows)
    for members in map(list, best_first):
        if len(taken) <= rows // ROWS_A_CUT and uses[members].mean() < MOST_SHARING:
            taken.append(members)
            uses[members] += 1
    starts, members = np.cumsum([0, *map(len, taken)]), list(chain.from_iterable(taken))
    return sparse.csr_array((np.ones(len(members)), members, starts), shape=(len(taken), rows))


@lean_kernel
def _search(entries: OddEntries, rows: RowSet, first: int, steps: int, stream: RandomStream, best: Bools) -> float:
    """Flip one row at a time, but never take `first` out. Mark the best set with an odd limit, and return its w."""
    weight, least, is_odd = 0.0, np.inf, False
    row, near_count = first, 0
    for step in range(steps):
        weight += rows.change_if_flipped[row] + (-WEIGHT_A_ROW if rows.holds[row] else WEIGHT_A_ROW)
        is_odd ^= entries.has_odd_limit[row]
        rows.flipped_at[row] = step
        near_count = _flip(entries, rows, row, near_count)
        if is_odd and weight < least:
            least = weight
            for other in rows.near[:near_count]:
                best[other] = rows.holds[other]
        row, least_change = -1, np.inf
        for other in rows.near[:near_count]:
            wait = STEPS_BEFORE_LEAVING if rows.holds[other] else STEPS_BEFORE_RETURNING
            change = rows.change_if_flipped[other] + NOISE * random_fraction(stream)
            if change < least_change and other != first and step - rows.flipped_at[other] > wait:
                row, least_change = other, change
        if row < 0:
            break
    return least


@inline_kernel
def _flip(entries: OddEntries, rows: RowSet, row: int, near_count: int) -> int:
    """Put a row in or take it out. Return how many rows are now near."""
    rows.change_if_flipped[row] += 2 * entries.slack[row] * (1 if rows.holds[row] else -1)
    rows.holds[row] = not rows.holds[row]
    for column in entries.columns[entries.row_starts[row] : entries.row_starts[row + 1]]:
        change = 2 * entries.values[column] * (1 if rows.is_odd_column[column] else -1)
        rows.is_odd_column[column] = not rows.is_odd_column[column]
        for other in entries.rows[entries.column_starts[column] : entries.column_starts[column + 1]]:
            rows.change_if_flipped[other] += change
            if not rows.is_near[other]:
                rows.is_near[other] = True
                rows.near[near_count] = other
                near_count += 1
    return near_count

"""Pricing by random colouring (Yu, chapter 3).

Each rider gets a random colour, with as many colours as seats. A run of distinct colours repeats no rider, so the
search need only remember sets of colours, not of riders. A run of Q riders has distinct colours with chance Q! / Q^Q.
"""

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.kernels import kernel
from workbench.services.shuttle.distance.pulse import TOLERANCE
from workbench.services.shuttle.shifts import Riders
from workbench.services.shuttle.tours import RoutingTask

MOST_COLOURS = 16
MOST_EXTENSIONS = 200_000_000
"""For one trial. It keeps each within a few tenths of a second."""


def colours_for(task: RoutingTask) -> int:
    """One for each seat, as far as the work allows, for it doubles with each. Longer runs are left to pulse."""
    affordable = (MOST_EXTENSIONS // len(task.cost) ** 2).bit_length() - 1
    return min(int(task.seats[0]), MOST_COLOURS, affordable)


def price_by_colouring(task: RoutingTask, prices: Floats, colours: Ints) -> list[Riders]:
    """Return the best run of distinct colours that ends at each rider, where it costs less than its riders' prices.

    `colours` is by node, counted from 0. Under a ride limit, a better run may be missed.
    """
    paths = np.zeros((len(task.cost), colours.max() + 1), np.int64)
    _colourful_runs(task.cost - prices, task.ride, task.ride_limits, 1 << colours, paths)
    return [tuple(rider for rider in reversed(path) if rider) for path in paths.tolist() if path[0]]


@kernel
def _colourful_runs(reduced: Floats, ride: Ints, limits: Ints, colours: Ints, paths: Ints) -> None:
    """Fill `paths` by last rider, backwards."""
    size, sets = len(reduced), 1 << paths.shape[1]
    costs = np.full((sets, size), np.inf)
    rides, previous = np.zeros((sets, size), np.int64), np.zeros((sets, size), np.int64)
    costs[0, 0] = 0
    for used in range(sets - 1):
        for here in range(size):
            for rider in range(1, size if costs[used, here] < np.inf else 0):
                cost, more = costs[used, here] + reduced[here, rider], used | colours[rider]
                if (
                    more != used
                    and cost < costs[more, rider]
                    and rides[used, here] + ride[here, rider] <= limits[rider]
                ):
                    costs[more, rider], previous[more, rider] = cost, here
                    rides[more, rider] = rides[used, here] + ride[here, rider]
    for last in range(1, size):
        used, least = 0, -TOLERANCE - reduced[last, 0]
        for other in range(sets):
            if costs[other, last] < least:
                used, least = other, costs[other, last]
        rider, position = last, 0
        while used:
            paths[last, position] = rider
            rider, used, position = previous[used, rider], used ^ colours[rider], position + 1

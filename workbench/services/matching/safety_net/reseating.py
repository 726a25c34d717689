"""Seat stranded riders in the other cars: as many as can be, and then with the least change to others."""

from collections.abc import Iterable, Mapping
from itertools import islice

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.mip import Model, solve_mip
from workbench.core.optimise.progress import Budget
from workbench.services.matching.day import Fit, MatchingDay
from workbench.services.matching.rounds.choices import RoundChoices
from workbench.services.matching.rounds.itineraries import direct_itineraries
from workbench.services.matching.rounds.listing import all_routes
from workbench.services.matching.safety_net.disruption import OTHERS_WEIGHT, Disruption
from workbench.services.matching.safety_net.least_change import Wish, least_changes
from workbench.services.matching.timing import Itinerary

MOST_FITS = 200
"""For each rider: the ways of joining a car that are costed. Those that add least driving come first."""
MOST_CHOICES = 12
"""For each rider: the least disturbing rides, which are combined with other riders'."""
MOST_ROUTES = 5000


def seat_stranded(disruption: Disruption, budget: Budget) -> None:
    """Direct rides are chosen together. Whoever is left is then tried alone, with more and more transfers."""
    day, wishes, seekers = disruption.day, disruption.wishes, disruption.seekers
    for outbound in (False, True):
        riders = [rider for rider in seekers if day.travellers.to_work[rider] != outbound]
        cars = open_cars(day, riders[0]) if riders else np.empty(0, np.int64)
        direct = {rider: direct_itineraries(day, rider, cars) for rider in riders if not budget.spent}
        choices = RoundChoices(day, cars, direct, {rider: day.travellers.transfers.item(rider) for rider in riders})
        _seat_together(day, direct, wishes, budget.share(0.4))
        for level in range(day.travellers.transfers.max() + 1):
            for rider in choices.unmatched():
                if not budget.spent and (fits := _least_disturbing(day, choices.at_level(rider, level), wishes)):
                    day.seat(fits[0])
    touched = {car: route for car, route in day.routes.items() if _is_touched(disruption, car)}
    for change in least_changes([day.timing(touched)] if touched else [], wishes):
        day.times |= change.times


def open_cars(day: MatchingDay, rider: int) -> Ints:
    """Return the cars that go the rider's way, to work or home, and can still take someone."""
    to_work = day.travellers.to_work
    return np.array([car for car in day.routes if to_work[car] == to_work[rider] and day.is_open(car)], np.int64)


def _is_touched(disruption: Disruption, car: int) -> bool:
    route = disruption.day.routes[car]
    has_news = any(disruption.wishes[stop.trip].weight != OTHERS_WEIGHT for stop in route)
    return has_news or route != disruption.planned.routes[car]


def _least_disturbing(day: MatchingDay, itineraries: Iterable[Itinerary], wishes: Mapping[int, Wish]) -> list[Fit]:
    """Return the ways to seat one rider, by what each adds to the change in its cars."""
    fits = list(islice((fit for itinerary in itineraries for fit in day.fits(itinerary)), MOST_FITS))
    timings = [day.timing(fit.routes, fit.itinerary) for fit in fits]
    timings += [day.timing({car: day.routes[car] for car in fit.routes}) for fit in fits]
    costs = [change.cost for change in least_changes(timings, wishes)]
    costed = (fit._replace(cost=costs[n] - costs[len(fits) + n]) for n, fit in enumerate(fits))
    return sorted(costed, key=lambda fit: fit.cost)


def _seat_together(
    day: MatchingDay, direct: Mapping[int, list[Itinerary]], wishes: Mapping[int, Wish], budget: Budget
) -> None:
    """Choose a route for each car, so that no rider is in two."""
    offers: list[Itinerary] = []
    for itineraries in direct.values():
        if not budget.spent:
            fits = _least_disturbing(day, itineraries, wishes)
            offers += islice(dict.fromkeys(fit.itinerary for fit in fits), MOST_CHOICES)
    if len({offer[0].trip for offer in offers}) < 2 or not (routes := all_routes(day, offers, MOST_ROUTES, budget)):
        return
    costs = np.array([change.cost for change in least_changes([day.own_timing(route) for route in routes], wishes)])
    joining = [{stop.trip for stop in route if stop.trip in direct} for route in routes]
    entries = [(trip, n) for n, route in enumerate(routes) for trip in (route[0].car, *joining[n])]
    trips, rows = np.unique([trip for trip, _ in entries], return_inverse=True)
    a_seat = costs.max() * len(direct) + 1
    model = Model(
        cost=costs - a_seat * np.array([len(riders) for riders in joining], float),
        matrix=sparse.csc_array((np.ones(len(rows)), (rows, [n for _, n in entries]))),
        row_lower=day.travellers.drives[trips].astype(float),
        row_upper=np.ones(len(trips)),
        lower=np.zeros(len(routes)),
        upper=np.ones(len(routes)),
        integer=np.ones(len(routes), bool),
    )
    solutions: list[Floats] = []
    solve_mip(model, budget, solutions.append)
    for chosen in np.flatnonzero(solutions[-1] > 0.5) if solutions else ():
        route = day.routes[routes[chosen][0].car] = routes[chosen]
        day.itineraries |= {trip: tuple(stop for stop in route if stop.trip == trip) for trip in joining[chosen]}

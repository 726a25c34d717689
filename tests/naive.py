"""Slow, obvious versions of the car-pool rules, to test the fast ones against."""

import itertools
import math
from functools import cache


class Naive:
    def __init__(self, commuters, matrix, rules):
        self.rules, self.count = rules, len(commuters)
        place = {lat: number for number, lat in enumerate(matrix.places[:, 0].round(6))}
        homes, works = ([place[lat] for lat in ends[:, 0].round(6)] for ends in (commuters.homes, commuters.works))
        self.ends = [*zip(homes, works, strict=True), *zip(works, homes, strict=True)]
        self.wanted = [*commuters.arrivals.tolist(), *commuters.departures.tolist()]
        self.seconds, self.metres = matrix.seconds.tolist(), matrix.metres.tolist()

    def limits(self, trip):
        """First pickup, last pickup, last drop-off and longest ride."""
        (origin, destination), wanted = self.ends[trip], self.wanted[trip]
        direct, shift, stop = self.seconds[origin][destination], self.rules.delta_min * 60, self.rules.stop_seconds
        ride = direct * (100 + self.rules.detour_pct) // 100
        if trip < self.count:
            return wanted - shift - stop - ride, wanted + shift - stop - direct, wanted + shift, ride
        return wanted - shift, wanted + shift, wanted + shift + stop + ride, ride

    def legs(self, order, table):
        places = [self.ends[stop // 2][stop % 2] for stop in order]
        return [table[a][b] for a, b in itertools.pairwise(places)]

    def constraints(self, order):
        """(a, b, most): time b - time a <= most, by position; position -1 is midnight."""
        stop_seconds = self.rules.stop_seconds
        found = [(at + 1, at, -stop_seconds - leg) for at, leg in enumerate(self.legs(order, self.seconds))]
        for pickup, stop in enumerate(order):
            if stop % 2 == 0:
                first, last, deadline, ride = self.limits(stop // 2)
                dropoff = order.index(stop + 1)
                found += [(pickup, -1, -first), (-1, pickup, last), (-1, dropoff, deadline)]
                found.append((pickup, dropoff, ride + stop_seconds))
        return found

    def feasible(self, order):
        """Bellman-Ford: the constraints can hold unless they form a negative cycle."""
        if sum(self.legs(order, self.seconds)) > self.limits(order[0] // 2)[3]:
            return False
        constraints, time = self.constraints(order), [0] * (len(order) + 1)
        for _ in range(len(time) + 1):
            before = list(time)
            for a, b, most in constraints:
                time[b] = min(time[b], time[a] + most)
            if time == before:
                return True
        return False

    def orders(self, driver, riders):
        """Every order, but those that are plainly late."""

        def finish(order, now, waiting):
            if not waiting:
                yield (*order, 2 * driver + 1)
            for stop in waiting:
                first, last, deadline, _ = self.limits(stop // 2)
                then = now + self.rules.stop_seconds + self.legs((order[-1], stop), self.seconds)[0]
                if stop % 2 == 0 and then <= last:
                    yield from finish((*order, stop), max(then, first), waiting - {stop} | {stop + 1})
                elif stop % 2 == 1 and then <= deadline:
                    yield from finish((*order, stop), then, waiting - {stop})

        return finish((2 * driver,), self.limits(driver)[0], {2 * rider for rider in riders})

    def routes(self):
        """{(driver trip, passengers): metres of the shortest feasible order}."""
        found = {}
        for driver in range(2 * self.count):
            others = [t for t in range(2 * self.count) if t != driver and t // self.count == driver // self.count]
            for size in range(self.rules.seats):
                for riders in itertools.combinations(others, size):
                    by_length = sorted((sum(self.legs(o, self.metres)), o) for o in self.orders(driver, riders))
                    metres = next((metres for metres, order in by_length if self.feasible(order)), None)
                    if metres is not None:
                        found[driver, frozenset(riders)] = metres
        return found

    def optimum(self):
        """(cars, metres), by trying every set of drivers."""
        routes = self.routes()

        @cache
        def least_metres(drivers, riders):
            if not drivers:
                return math.inf if riders else 0
            return min(
                metres + least_metres(drivers[1:], riders - group)
                for (driver, group), metres in routes.items()
                if driver == drivers[0] and group <= riders
            )

        def both_ways(drivers):
            riders = set(range(self.count)) - set(drivers)
            return sum(
                least_metres(tuple(d + offset for d in drivers), frozenset(r + offset for r in riders))
                for offset in (0, self.count)
            )

        for cars in range(1, self.count + 1):
            metres = min(map(both_ways, itertools.combinations(range(self.count), cars)))
            if metres < math.inf:
                return cars, metres

    def keeps_the_rules(self, plan):
        for _, route in plan.stops.groupby(["car", "direction"]):
            trips = route["person"] + self.count * (route["direction"] == "outbound")
            order, time = tuple(2 * trips + (route["action"] == "dropoff")), [*route["seconds"], 0]
            if any(time[b] - time[a] > most for a, b, most in self.constraints(order)):
                return False
        return True

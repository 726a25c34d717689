"""Plan pool cars. The answer is a finding, since it rests on bookings and not on commuters."""

import hashlib
import json
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from workbench.core.disk.files import bundled
from workbench.core.errors import InputError
from workbench.core.optimise.progress import Progress
from workbench.core.travel import TravelSource
from workbench.services.pool_cars.options import DEFAULT_TIME_LIMIT, FLEET, KINDS, TABLES, checked_options
from workbench.services.pool_cars.reading.columns import TITLES
from workbench.services.pool_cars.reading.scheme import read_scheme
from workbench.services.pool_cars.reading.sheets import TableSources, find_tables
from workbench.services.running import Run, run_service
from workbench.study.address_book import AddressBook
from workbench.study.factors import DEFAULT_FACTORS, Factors, checked_factors
from workbench.study.finding import Finding, FindingSummary
from workbench.study.sample import SAMPLE_NAME, sample_roads
from workbench.tables import Table

SAMPLES = {kind: bundled(f"data/sample-pool-{kind.replace('_', '-')}.csv") for kind in TITLES}
TEMPLATES = {kind: bundled(f"data/pool-{kind.replace('_', '-')}-template.csv") for kind in TITLES}


class PoolCarSummary(FindingSummary):
    """The summary of `plan_pool_cars`. Amounts are for one day, but for `spent`, which buys the cars."""

    cars: int
    cars_bound: None
    bookings: int
    accepted: int
    relocations: int
    profit: float
    status: str
    notes: Sequence[str]
    options: dict[str, Any]
    factors: dict[str, Any]
    stopped: bool
    solve_seconds: float

    # Only when choosing the fleet.
    spent: float
    denied: int
    value: float
    cost: float
    driving_cost: float
    relocation_cost: float
    idle_cost: float
    ownership_cost: float
    parking_cost: float
    spaces_rented: int
    """It is there only if some parking is paid for."""
    profit_bound: float
    co2_kg: float
    metres: float
    idle_hours: float
    utilisation: float
    refused_value: float
    refused_metres: float
    distances_estimated: int
    values_assumed: int
    days_a_year: float
    budgets_not_planned: int

    # Only when borrowers give rides.
    requests: int
    rides: int
    wait_min: float
    late_share: float
    overtime_min: float
    ride_margin: float
    penalty: float
    rental_profit: float
    sample_value: float
    sample_bound: float
    routes_proved: bool
    acceptance_finished: bool
    mean_times_finished: bool
    fresh_days: int


PoolCarFinding = Finding[PoolCarSummary]


def plan_pool_cars(
    tables: TableSources | None = None,
    roads: TravelSource | None = None,
    *,
    mode: str = FLEET,
    factors: Factors = DEFAULT_FACTORS,
    skip_problems: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> PoolCarFinding:
    """Plan cars that staff borrow for errands: which to buy and where, or borrowers who give rides.

    Parameters
    ----------
    tables
        A workbook, a list of files or DataFrames, or a dict of them with the keys "zones", "bookings", and
        "car_types" or "rides". With neither tables nor roads, it plans the sample town.
    roads
        The source of travel times.
    mode
        "fleet" chooses the cars and their zones; "rides" plans borrowers who give rides.
    factors
        The currency, the days a year, and the CO₂ of a private car.
    skip_problems
        Leave out the rows that cannot be used, and list them in `tables["left_out"]`.
    time_limit
        Seconds for the whole solve.
    seed
        Seed of the random choices.
    progress
        Called with a `Progress` as the solve goes on.
    stop
        Set it to end early, and keep the best plan so far.
    **options
        Such as `budget=300_000`, `budgets=[200_000, 400_000]` or `cars=20`. docs/pool-cars.md and
        docs/pool-car-rides.md list them.

    Returns
    -------
    Finding
        Its `table` has a row a zone, and `tables` holds the bookings, the relocations and the mode's own lists.

    Raises
    ------
    InputError
        If the roads or a table is missing, a row cannot be used, or an option is unknown or out of range.
    """
    # PuLP is slow to import.
    from workbench.services.pool_cars.mix.planning import plan_fleet_mix
    from workbench.services.pool_cars.rides.planning import plan_rides
    from workbench.services.pool_cars.rides.promises import warm_up

    chosen, factors = checked_options(mode, options), checked_factors(factors)
    roads = sample_roads() if tables is None and roads is None else roads
    if not isinstance(roads, TravelSource):
        raise InputError("Give roads too, from load_roads(), download_roads(), load_matrix() or StraightLine().")
    found = find_tables(SAMPLES if tables is None else tables)
    addresses = AddressBook(getattr(roads, "source_path", None))
    scheme = read_scheme(found, TABLES[mode], roads, addresses, skip_problems=skip_problems)

    def work(run: Run) -> PoolCarFinding:
        result = (
            plan_fleet_mix(scheme, chosen, run, factors.days_a_year)
            if mode == FLEET
            else plan_rides(scheme, chosen, run)
        )
        summary = PoolCarSummary(
            **result.summary,
            cars_bound=None,
            bookings=len(scheme.bookings),
            left_out=len(scheme.left_out.drop_duplicates(["table", "row"])),
            notes=scheme.notes,
            source=SAMPLE_NAME if tables is None else found["bookings"].name,
            basis=digest(None if tables is None else found, mode),
            estimate=scheme.travel.estimate,
            travel_times=scheme.travel.description,
            attribution=scheme.travel.attribution,
            options=dict(chosen),
            factors=asdict(factors),
            stopped=run.budget.stopped,
            solve_seconds=run.seconds,
        )
        return Finding(
            KINDS[mode], summary, result.zones, _tables=result.tables | {"left_out": scheme.left_out}, _roads=roads
        )

    return run_service(work, (lambda: None) if mode == FLEET else warm_up, time_limit, seed, progress, stop)


def digest(tables: Mapping[str, Table] | None, mode: str) -> str:
    """Of the tables that a mode reads. None, or none, stands for the sample."""
    cells = [tables[kind].cells.to_dict("list") for kind in TABLES[mode] if tables and kind in tables]
    return hashlib.blake2b(json.dumps(cells).encode(), digest_size=12).hexdigest()

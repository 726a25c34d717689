"""Where each person may board: at a door, a permitted stop or their own pickup point, and how far they walk to it."""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Ints, Points
from workbench.core.commuters import Commuters
from workbench.core.geo import metres_between
from workbench.core.problem import Problem
from workbench.core.travel import TravelSource
from workbench.core.walking import WALK_ESTIMATE, WALK_KPH, walk_seconds
from workbench.roads.network import RoadNetwork
from workbench.roads.paths import Paths, estimated_paths, paths_of
from workbench.services.shuttle.options import needs_of
from workbench.services.shuttle.permitted import PermittedStops, is_covered, metres_to_a_home, points_in
from workbench.tables import plain_words

TOO_FAR = "Even the direct drive to or from work is over the longest ride."
NO_STOP = "No permitted stop is within the longest walk. Allow a longer walk, add a stop, or give them a pickup point."
STOP_TOO_FAR = "From each stop that they can use, the drive to or from work is impossible or over the longest ride."
OVER_DETOUR = "By each stop that they can use, the walk and the drive are over their detour limit. Add a nearer stop."
UNKNOWN_PICKUP = "Their pickup point is not in the table of stops. Correct its name, add it, or give its coordinates."
PICKUP_OFF_ROAD = "Their pickup point is too far from the roads. Give its latitude, then its longitude."
OWN_POINT = "Own pickup point"
METRES_A_SECOND = WALK_KPH / 3.6
NONE = -1
_PATHS: WeakKeyDictionary[RoadNetwork, Paths] = WeakKeyDictionary()


class GivenStops(NamedTuple):
    """The permitted stops that someone might use, and people's own pickup points."""

    names: np.ndarray
    points: Points
    permitted: Bools
    """By stop: anyone may use it."""
    listed: int | None
    """The stops in the table. None if there is no table, so that stops are chosen among homes."""
    own: Ints
    """By person: their own stop, or NONE."""
    refused: dict[int, str]


@dataclass(frozen=True, eq=False)
class Boarding:
    choices: pd.DataFrame
    """A row for each `person` and `place` at which they may board, with the `metres` of the walk and the `stop`'s name.

    The name is empty at a door. The metres are NaN at an own pickup point that is beyond the longest walk.
    """
    fixed: Bools
    """By person: they have needs or their own pickup point, and so one choice."""
    has_own: Bools
    permitted_stops: int | None
    """None if stops are chosen among the homes of each shift."""
    depots: Ints
    refused: dict[int, str]
    walk_basis: str
    """Where the walks come from, as a phrase for reports."""


def given_stops(
    commuters: Commuters, roads: TravelSource, table: PermittedStops | None, walk_metres: float
) -> GivenStops:
    """Find each person's own pickup point. Without a table, a name cannot be placed, and is passed over."""
    homes, texts = commuters.homes, list(commuters.table.get("pickup_point", []))
    names, points = table or ([], np.empty((0, 2)))
    own, refused, by_name = np.full(len(homes), NONE), {}, dict[str, list[int]]()
    for stop, name in enumerate(names):
        by_name.setdefault(_spelling(name), []).append(stop)
    typed = points_in(texts)
    covered = is_covered(typed, roads, homes)
    for person, text in enumerate(texts):
        if namesakes := by_name.get(_spelling(text)):
            own[person] = namesakes[metres_between(points[namesakes], homes[person]).argmin()]
        elif covered[person]:
            own[person] = len(names) + person
        elif not np.isnan(typed[person]).any():
            refused[person] = PICKUP_OFF_ROAD
        elif text and table:
            refused[person] = UNKNOWN_PICKUP

    # A region's whole list of stops may be given, and timing the legs between them all would be slow.
    near = np.empty(0, np.int64)
    if table:
        near = np.flatnonzero(metres_to_a_home(points, homes) <= walk_metres + roads.metres_off(points))
    kept = np.union1d(near, own[own != NONE])
    return GivenStops(
        names=np.array([*names, *[OWN_POINT] * len(texts)], object)[kept],
        points=np.concatenate([points, typed])[kept],
        permitted=kept < len(names),
        listed=len(names) if table else None,
        own=np.where(own == NONE, NONE, np.searchsorted(kept, own)),
        refused=refused,
    )


def boarding_of(
    problem: Problem, given: GivenStops, walk_metres: float, longest_drive: int, longest_by_door: Ints
) -> Boarding:
    """List everyone's choices. The problem's extra points are any depots, and then `given.points`.

    `longest_by_door` is by direction and person: the most seconds for the walk and the drive together.
    """
    count, doors, homes = len(problem.commuters), problem.home_places, problem.commuters.homes
    depots, places = np.split(problem.extra_places, [len(problem.extra_places) - len(given.points)])
    # A matrix moves a stop to the middle of its zone, which is not where anyone walks to.
    points = problem.travel.places[places] if problem.travel.streets else given.points
    has_own, at_homes = given.own != NONE, given.listed is None
    has_needs = np.array([bool(need) for need in needs_of(problem.commuters)])
    walkers, owners = np.flatnonzero(~has_own & ~has_needs), np.flatnonzero(has_own)
    roads = problem.source if walk_metres and isinstance(problem.source, RoadNetwork) else None
    paths = _paths(roads) if roads else estimated_paths()

    at_door = np.flatnonzero(~has_own & (has_needs | at_homes))
    own = given.own[owners]
    to_own = paths.walking.seconds_between(homes[owners], points[own]) * METRES_A_SECOND
    found = [
        _choices(at_door, doors[at_door], 0.0, ""),
        _choices(owners, places[own], np.where(to_own <= walk_metres, to_own, np.nan), given.names[own]),
    ]
    if at_homes:
        places = np.unique(doors[at_door])
        points, names = problem.travel.places[places], np.full(len(places), "", object)
    else:
        places, points, names = places[given.permitted], points[given.permitted], given.names[given.permitted]
    if walk_metres or not at_homes:
        walker, stop, seconds = paths.walking.within(homes[walkers], points, walk_metres / METRES_A_SECOND)
        found.append(_choices(walkers[walker], places[stop], seconds * METRES_A_SECOND, names[stop]))
    choices = pd.concat(found).sort_values("metres", kind="stable").drop_duplicates(["person", "place"])

    refused = dict.fromkeys(np.setdiff1d(np.arange(count), choices["person"]).tolist(), NO_STOP)
    person, place = choices["person"].to_numpy(), choices["place"].to_numpy()
    works = problem.work_places[person]
    drives = np.array([problem.travel.measure(place, works)[0], problem.travel.measure(works, place)[0]])
    quick = (drives <= longest_drive).all(axis=0)
    walks = walk_seconds(np.nan_to_num(choices["metres"].to_numpy()))
    usable = quick & (walks + drives <= longest_by_door[:, person]).all(axis=0)
    refused |= dict.fromkeys(np.setdiff1d(person, person[usable]).tolist(), OVER_DETOUR)
    refused |= dict.fromkeys(np.setdiff1d(person, person[quick]).tolist(), STOP_TOO_FAR)
    too_far = (problem.direct()[0].reshape(2, -1)[:, at_door] > longest_drive).any(axis=0)
    refused |= dict.fromkeys(at_door[too_far].tolist(), TOO_FAR)
    return Boarding(
        choices=choices[usable].sort_values(["person", "place"], ignore_index=True),
        fixed=has_own | has_needs,
        has_own=has_own,
        permitted_stops=given.listed,
        depots=depots,
        refused=refused | given.refused,
        walk_basis=f"{paths.description}, at {WALK_KPH} km/h" if roads else WALK_ESTIMATE,
    )


def _choices(people: Ints, places: Ints, metres: object, names: object) -> pd.DataFrame:
    return pd.DataFrame({"person": people, "place": places.astype(np.int64), "metres": metres, "stop": names})


def _spelling(name: str) -> str:
    return " ".join(plain_words(name.casefold())) or name


def _paths(roads: RoadNetwork) -> Paths:
    """Read a map's paths once, since a planner solves many times on the same roads."""
    if roads not in _PATHS:
        _PATHS[roads] = paths_of(roads)
    return _PATHS[roads]

"""The options that name commuters and travel times, shared by every planning command."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from workbench.core.commuters import Commuters
from workbench.core.errors import InputError
from workbench.core.problem import Problem, prepare
from workbench.core.travel import TravelSource
from workbench.roads import RoadNetwork, StraightLine, download_roads, load_matrix, load_roads
from workbench.study.sample import sample_commuters, sample_roads
from workbench.trips import read_trips

TRAVEL = "Travel times (choose one source)"


@dataclass(frozen=True)
class Inputs:
    trips: Annotated[Path | None, Argument(help="The trips file. Without it, the sample town.")] = None
    roads: Annotated[
        Path | None, Option(help="An .osm.pbf, .osm, .osm.gz, .osm.bz2 or .graphml file.", rich_help_panel=TRAVEL)
    ] = None
    place: Annotated[
        str | None,
        Option(
            help="Download the roads of this place. The name goes to OpenStreetMap's Nominatim: "
            "https://operations.osmfoundation.org/policies/nominatim/",
            rich_help_panel=TRAVEL,
        ),
    ] = None
    around_trips: Annotated[
        bool,
        Option("--around-trips", help="Download the roads around the trips. Sends only a box.", rich_help_panel=TRAVEL),
    ] = False
    matrix: Annotated[Path | None, Option(help="An .npz of lat, lon, seconds, metres.", rich_help_panel=TRAVEL)] = None
    straight_line: Annotated[
        bool, Option("--straight-line", help="Estimate from straight lines, with no roads.", rich_help_panel=TRAVEL)
    ] = False
    traffic_factor: Annotated[
        float | None,
        Option(help="Peak time on roads over free-flow time.", show_default="1.25", rich_help_panel=TRAVEL),
    ] = None

    def problem(self) -> Problem:
        commuters = read_trips(self.trips) if self.trips else sample_commuters()
        source = self._source(commuters)
        if self.traffic_factor is not None:
            if not isinstance(source, RoadNetwork):
                raise InputError("--traffic-factor applies to roads only. Leave it out with other travel times.")
            source = source.with_traffic(self.traffic_factor)
        return prepare(commuters, source)

    def _source(self, commuters: Commuters) -> TravelSource:
        names = ("roads", "place", "around_trips", "matrix", "straight_line")
        given = ["--" + name.replace("_", "-") for name in names if getattr(self, name)]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each give travel times. Keep one of them.")
        if self.roads:
            return load_roads(self.roads)
        if self.place:
            return download_roads(self.place)
        if self.around_trips:
            return download_roads(around=commuters.points)
        if self.matrix:
            return load_matrix(self.matrix)
        if self.straight_line:
            return StraightLine()
        if self.trips:
            raise InputError(
                "Say where travel times come from: --roads FILE, --place NAME or --around-trips (both download), "
                "--matrix FILE, or --straight-line for an estimate."
            )
        return sample_roads()

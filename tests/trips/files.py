"""Small trips files, and a geocoder that knows a few addresses."""

from workbench.core.addresses import Match
from workbench.tables import Upload, open_table
from workbench.trips import ReadOptions, review_trips

WORK = "50.5, 8.5"
HOURS = {"arrive": "08:00", "leave": "17:00"}


def table(*lines, name="staff.csv"):
    return open_table(Upload(name, "\n".join(lines).encode()))


def review(*lines, geocoder=None, **options):
    return review_trips(table(*lines), ReadOptions(**options), geocoder)


def with_hours(*pairs, **options):
    lines = [f"p{number};50.1;8.1;{arrival};{departure}" for number, (arrival, departure) in enumerate(pairs)]
    return review("id;lat;lon;arrival;departure", *lines, work=WORK, **options)


def faults(result):
    return [(problem.row, problem.column) for problem in result.problems]


def hours(result):
    return (result.commuters.table[["arrival", "departure"]] / 3600).to_numpy().tolist()


def notes(result):
    return " ".join(result.commuters.notes)


class FakeGeocoder:
    def __init__(self):
        self.calls = []

    def locate(self, addresses):
        self.calls.append(list(addresses))
        known = {
            "1 Elm St": Match(50.1, 8.1, "house", False, "1 Elm Street"),
            "Elm St": Match(50.2, 8.2, "street", False, "Elm Street"),
            "1 Mill Rd": Match(50.3, 8.3, "house", True, "1 Mill Road, Ely", "There are two. Add the town."),
        }
        return [known.get(address.line, Match(reason="No such street.")) for address in addresses]

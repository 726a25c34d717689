"""Files that name their sites and do not place them."""

import pytest

from tests.trips.files import HOURS, FakeGeocoder, faults, notes, review
from workbench.geocode import load_addresses
from workbench.study.sample import SAMPLE_ROADS


@pytest.fixture(scope="module")
def town():
    return load_addresses(SAMPLE_ROADS)


def with_sites(geocoder, *sites, **options):
    lines = [f"p{number};46.51;-24.48;{site}" for number, site in enumerate(sites)]
    return review("id;lat;lon;site", *lines, geocoder=geocoder, **HOURS, **options)


def test_named_workplaces_are_found_and_streets_only_suggested(town):
    result = with_sites(town, "riverside works", "Depot", "Foundry Road", "", "Riverside Wroks")
    assert result.commuters.works[0] == pytest.approx([46.487945, -24.475337], abs=0.001)
    assert faults(result) == [(row, "work") for row in (3, 4, 5, 6)]
    assert "no workplace of this name" in result.problems[0].reason
    assert "by their name alone: 1." in notes(result)


def test_a_site_keeps_its_name_when_it_is_placed(town):
    result = with_sites(
        town, "Depot", "Foundry Road", corrections={(2, "work"): "1 Foundry Rd"}, accepted={(3, "work")}
    )
    assert (faults(result), result.commuters.table["site"].tolist()) == ([], ["Depot", "Foundry Road"])


def test_names_are_not_looked_up_when_a_workplace_is_given():
    geocoder = FakeGeocoder()
    assert not with_sites(geocoder, "Depot", work="46.5, -24.5").problems
    assert not geocoder.calls

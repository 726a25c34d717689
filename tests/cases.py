"""Small made-up cases."""

import numpy as np
import pandas as pd

import workbench as wb
from workbench.roads import TravelMatrix

STEP_DEGREES = 0.01


def hhmmss(seconds):
    return f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def on_places(homes, works, arrivals, departures, seconds, metres, **columns):
    """Commuters between numbered places, and the matrix of those places."""
    lat = 50 + STEP_DEGREES * np.arange(len(seconds))
    table = {"id": [f"p{person}" for person in range(len(homes))], "home_lat": lat[homes], "home_lon": 8.0}
    table |= {"work_lat": lat[works], "work_lon": 8.0}
    table |= {"arrival": [hhmmss(time) for time in arrivals], "departure": [hhmmss(time) for time in departures]}
    return wb.read_trips(pd.DataFrame(table | columns)), TravelMatrix(lat, np.full(len(lat), 8.0), seconds, metres)


def on_a_line(homes, arrivals="08:00", departures="17:00", *, works=0, **columns):
    """Places one minute and one kilometre apart, with work at place 0."""

    def times(texts):
        return [int(text[:2]) * 3600 + int(text[3:]) * 60 for text in np.broadcast_to(texts, len(homes))]

    works = np.broadcast_to(works, len(homes))
    places = np.arange(max(*homes, *works) + 1)
    apart = np.abs(places[:, None] - places)
    return on_places(homes, works, times(arrivals), times(departures), apart * 60, apart * 1000, **columns)


def random_case(seed, people, *, places=None, spread_min=12, night=False, **columns):
    """One-way times that obey the triangle inequality, with metres that do not. Homes may coincide or be at work."""
    random = np.random.default_rng(seed)
    places = places or people + 2
    position = random.uniform(0, 300, (places, 2)) + 500 * (np.arange(places) >= 2)[:, None]
    seconds = np.ceil(np.linalg.norm(position[:, None] - position, axis=2) * random.uniform(1, 1.3, (places, places)))
    for via in range(places):
        seconds = np.minimum(seconds, seconds[:, [via]] + seconds[[via]])
    metres = np.rint(seconds * random.uniform(7, 15, seconds.shape))
    arrivals, departures = (
        start * 3600 + 60 * random.integers(-spread_min, spread_min + 1, people)
        for start in ((16, 24) if night else (8, 17))
    )
    homes, works = random.integers(1, places, people), random.integers(0, 2, people)
    return on_places(homes, works, arrivals, departures, seconds, metres, **columns)

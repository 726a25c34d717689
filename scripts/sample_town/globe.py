"""Put the town's plane on the globe, in the open North Atlantic."""

import math

from scripts.sample_town.shapes import XY

CENTRE_LAT, CENTRE_LON = 46.5, -24.5
METRES_PER_DEGREE = 111_195


def lat_lon_text(position: XY) -> tuple[str, str]:
    """Degrees as both data files spell them, so that a home equals its address node exactly."""
    east_m, north_m = position
    lat = CENTRE_LAT + north_m / METRES_PER_DEGREE
    lon = CENTRE_LON + east_m / (METRES_PER_DEGREE * math.cos(math.radians(CENTRE_LAT)))
    return f"{lat:.6f}", f"{lon:.6f}"

"""A planner's spreadsheet becomes Commuters."""

from workbench.trips.read import read_trips

__all__ = ["read_trips"]

"""Plan car pools with a guaranteed ride home. Everything public is named here; all else may change."""

from workbench.carpool.export_model import carpool_model
from workbench.carpool.solve import plan_carpools
from workbench.core.commuters import Commuters
from workbench.core.errors import InputError, WorkbenchError
from workbench.core.plan import Plan
from workbench.core.progress import Progress
from workbench.core.rules import RideRules
from workbench.roads import StraightLine, download_roads, load_matrix, load_roads
from workbench.study.sample import sample_town
from workbench.trips import read_trips
from workbench.views.outputs import write_outputs
from workbench.views.report import write_report
from workbench.views.route_map import route_map

__all__ = [
    "Commuters",
    "InputError",
    "Plan",
    "Progress",
    "RideRules",
    "StraightLine",
    "WorkbenchError",
    "carpool_model",
    "download_roads",
    "load_matrix",
    "load_roads",
    "plan_carpools",
    "read_trips",
    "route_map",
    "sample_town",
    "write_outputs",
    "write_report",
]

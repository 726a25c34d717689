"""`commute-workbench compare`."""

from typing import Annotated

from typer import Option

from workbench.cli.inputs import Inputs
from workbench.cli.options import FactorOptions, RuleOptions, RunOptions, with_option_groups
from workbench.cli.terminal import print_finding, showing_progress
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS
from workbench.services.registry import SERVICES
from workbench.study import comparison
from workbench.views.outputs import write_finding, write_outputs


@with_option_groups
def compare(
    inputs: Inputs,
    ride: RuleOptions,
    run: RunOptions,
    factors: FactorOptions,
    services: Annotated[str, Option(help="Which to plan.", metavar="LIST")] = ",".join([CAR_POOLS, *SERVICES]),
) -> None:
    """Plan every service for the same commuters, and compare them on one page."""
    if run.scheduler:
        raise InputError("A comparison runs on this machine. Leave out --scheduler.")
    rules, chosen, names = ride.rules(), factors.factors(), services.replace(",", " ").split()
    limit = comparison.DEFAULT_TIME_LIMIT if run.time_limit is None else run.time_limit
    with showing_progress() as progress:
        run.check_folder()
        commuters, roads = inputs.commuters_and_roads(run.out)
        finding = comparison.compare(
            commuters, roads, rules, services=names, factors=chosen, time_limit=limit, seed=run.seed, progress=progress
        )
    files = write_finding(finding, run.out, units=run.units)
    for plan in finding.plans:
        files.append(write_outputs(plan, run.out / plan.service, units=run.units, factors=chosen)[0].parent)
    print_finding(finding, run.units, files)

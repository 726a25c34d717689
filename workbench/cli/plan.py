"""`commute-workbench plan`."""

from typing import Annotated

from typer import Option

from workbench.carpool.solve import METHODS, Settings, solve
from workbench.cli.inputs import Inputs
from workbench.cli.options import RULES, RUN, RuleOptions, RunOptions, with_option_groups
from workbench.cli.terminal import print_plan, showing_progress
from workbench.views.outputs import write_outputs


@with_option_groups
def plan(
    inputs: Inputs,
    ride: RuleOptions,
    run: RunOptions,
    cluster_size: Annotated[
        int | None, Option(help="Neighbourhood size N.", show_default="everyone together", rich_help_panel=RULES)
    ] = None,
    method: Annotated[str, Option(help=f"One of {', '.join(METHODS)}.", rich_help_panel=RUN)] = "auto",
) -> None:
    """Plan car pools: the fewest cars, then the least distance."""
    rules, settings = ride.rules(), Settings(cluster_size, method, run.time_limit, run.seed)
    with showing_progress() as progress:
        run.check_folder()
        problem = inputs.problem(run.out)
        result = solve(problem, rules, settings, progress=progress)
    print_plan(result, run.units, write_outputs(result, run.out, units=run.units))

"""`commute-workbench compare`."""

from typing import Annotated

from typer import Option

from workbench.cli.flags import with_option_groups
from workbench.cli.inputs import Inputs
from workbench.cli.options import FactorFlags, RuleFlags, RunOptions, check_run, results_folder
from workbench.cli.terminal import print_finding, showing_progress
from workbench.core.errors import InputError
from workbench.services.registry import SERVICES
from workbench.study import comparison
from workbench.views.exports.outputs import add_finding, add_plan, finding_files, plan_files


@with_option_groups
def compare(
    inputs: Inputs,
    rules: RuleFlags,
    run: RunOptions,
    factors: FactorFlags,
    services: Annotated[str, Option(help="Which to plan.", metavar="LIST")] = ",".join(SERVICES),
    keep_detour: Annotated[bool, Option("--keep-detour", help="Hold shuttles to the detour limit too.")] = False,
) -> None:
    if run.scheduler:
        raise InputError("A comparison runs on this machine. Leave out --scheduler.")
    names = services.replace(",", " ").split()
    comparison.check_service_names(names)
    check_run(run)
    limit = comparison.DEFAULT_TIME_LIMIT if run.time_limit is None else run.time_limit
    results = results_folder(run.out, finding_files("compare"))
    results.reserve(file for name in names for file in plan_files(name, name))
    with showing_progress() as progress:
        commuters, roads = inputs.commuters_and_roads(results)
        finding = comparison.compare(
            commuters,
            roads,
            rules,
            services=names,
            options={"shuttle": {"keep_detour": keep_detour}},
            factors=factors,
            time_limit=limit,
            seed=run.seed,
            progress=progress,
        )
    add_finding(results, finding, units=run.units)
    for plan in finding.plans:
        add_plan(results, plan, plan.service, units=run.units, factors=factors)
    print_finding(finding, run.units, results.publish())

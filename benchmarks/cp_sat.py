"""Solve a 0-1 program of equations with CP-SAT, printing each improvement as a line of JSON.

OR-Tools carries its own HiGHS, which clashes with highspy, so this imports nothing of the workbench.
"""

import json
import os
import sys

import numpy as np
from ortools.sat.python import cp_model


def say(**news: object) -> None:
    os.write(1, json.dumps(news).encode() + b"\n")


class Reporter(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self) -> None:
        say(chosen=np.flatnonzero(list(self.response_proto.solution)).tolist())


def main() -> None:
    say(ready=True)
    job = json.loads(sys.stdin.readline())
    with np.load(job["model"]) as stored:
        cost, first, columns, values, totals = (stored[name].tolist() for name in stored.files)
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in cost]
    for start, end, total in zip(first, first[1:], totals, strict=False):
        model.add(cp_model.LinearExpr.weighted_sum([chosen[c] for c in columns[start:end]], values[start:end]) == total)
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen, cost))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = job["workers"], job["seed"]
    solver.best_bound_callback = lambda bound: say(bound=bound)
    if solver.solve(model, Reporter()) == cp_model.OPTIMAL:
        say(bound=solver.objective_value)


if __name__ == "__main__":
    main()

"""People's own rules, which are columns of `Commuters.table`: what is stated, and what contradicts itself.

`lock` is a label, and `together` the number of a group, with 0 for none. `apart` lists the numbers of someone's rules:
two people who share a number are kept apart. The app also locks single cars: `locked_inbound` and `locked_outbound`
hold the id of the driver with whom that trip must be made, and nobody else may join that journey.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.arrays import Floats, Ints
from workbench.core.errors import InputError
from workbench.core.preferences import TRAITS
from workbench.core.problem import Problem
from workbench.core.words import counted

OWN_LIMITS = ("own_detour_pct", "own_shift_min")
LOCKED_DRIVERS = ("locked_inbound", "locked_outbound")
RULE_COLUMNS = {
    "limits": OWN_LIMITS,
    "preferences": (*(trait.accepts for trait in TRAITS.values()), "pet", "most_aboard"),
    "apart": ("apart",),
    "together": ("together",),
    "lock": ("lock", *LOCKED_DRIVERS),
}
"""The kinds of rule that bear on car pools, and their columns."""
OWN_STOPS = ("stops_to_work", "stops_home")
MATCHING_COLUMNS = {
    "stops": OWN_STOPS,
    "minutes": ("own_wait_min", "own_detour_min"),
    "walks": ("own_walk_metres",),
    "transfers": ("own_transfers", "own_transfer_wait_min"),
}
"""Those that live matching adds."""
DOOR_TO_DOOR = ("walks", "transfers")
"""The kinds that are kept by any service in which nobody walks or changes vehicle."""
RULE_WORDS = {
    "limits": "with their own limit on detour or time shift",
    "preferences": "with a pet or a preference about company",
    "apart": "kept apart from someone",
    "together": "kept together with someone",
    "lock": "locked",
    "stops": "with stops of their own on the way",
    "minutes": "with their own limit on minutes of waiting or detour",
    "walks": "with their own limit on walking",
    "transfers": "with their own limit on transfers",
}
MOST_LISTED = 10


def stated_rules(table: pd.DataFrame, kinds: Mapping[str, Sequence[str]] = RULE_COLUMNS) -> dict[str, int]:
    """Count the people who have each kind of rule. Kinds that nobody has are left out."""
    counts = {}
    for kind, names in kinds.items():
        stated = np.zeros(len(table), bool)
        for name in table.columns.intersection(names):
            nothing = () if name.startswith("own_") else ("no",) if name == "pet" else ("", 0)
            stated |= (table[name].notna() & ~table[name].isin(nothing)).to_numpy()
        if stated.any():
            counts[kind] = int(stated.sum())
    return counts


def rules_in_words(counts: dict[str, int]) -> str:
    """Word the result of `stated_rules`. It names no one."""
    return "; ".join(f"{counted(count, 'person', 'people')} {RULE_WORDS[kind]}" for kind, count in counts.items())


def rules_not_kept(table: pd.DataFrame, kept: Sequence[str], subject: str) -> list[str]:
    """Return a caution if anyone has a rule of a kind that is not kept. `subject` is such as "Crews do"."""
    stated = stated_rules(table, RULE_COLUMNS | MATCHING_COLUMNS)
    ignored = {kind: count for kind, count in stated.items() if kind not in kept}
    return [f"{subject} not keep these people's rules: {rules_in_words(ignored)}."] if ignored else []


def cost_in_words(used: int, without: int, unit: str, *, proved: bool) -> str:
    """Say what the rules cost, in cars or car-days."""
    cost = f"{counted(used - without, unit)} ({used:,} against {without:,} without them)"
    return f"{cost}, proved" if proved else f"an estimated {cost}, by a short search"


def without_rules(problem: Problem) -> Problem:
    columns = [name for names in RULE_COLUMNS.values() for name in names]
    table = problem.commuters.table.drop(columns=columns, errors="ignore")
    return replace(problem, commuters=replace(problem.commuters, _table=table), _everyone=None)


def own_limit(table: pd.DataFrame, name: str, rule: float) -> Floats:
    """Return the lower of each person's limit and the rule: for every inbound trip, then every outbound one."""
    own = table[name].to_numpy(np.float64) if name in table else np.full(len(table), np.nan)
    return np.tile(np.fmin(own, rule), 2)


def locked_drivers(table: pd.DataFrame) -> np.ndarray:
    """Return the id of the driver that each trip is locked to, or "": by direction, and then by person."""
    unlocked = np.full(len(table), "", object)
    return np.array([table[name].to_numpy(object) if name in table else unlocked for name in LOCKED_DRIVERS])


def groups_by(table: pd.DataFrame, column: str) -> list[Ints]:
    """Return the positions of the members of each group of two or more, by "together" or by "lock"."""
    if column not in table:
        return []
    groups = table.groupby(column, sort=False).indices.items()
    return [members for label, members in groups if label and len(members) > 1]


def apart_pairs(table: pd.DataFrame) -> list[list[int]]:
    """Return the positions of the two people of each "apart" rule, where both are in the table."""
    people: dict[str, list[int]] = {}
    for person, numbers in enumerate(table.get("apart", ())):
        for number in numbers.split():
            people.setdefault(number, []).append(person)
    return [pair for pair in people.values() if len(pair) == 2]


def contradictions(table: pd.DataFrame) -> list[str]:
    """Name the rules that cannot all hold, whatever the roads and hours. The table has a row for each person."""
    found = []
    for pair in apart_pairs(table):
        for column, words in (("together", "must travel together"), ("lock", "have the same lock")):
            if column in table and (label := table[column].iloc[pair[0]]) and label == table[column].iloc[pair[1]]:
                members = ids_of(table, np.flatnonzero(table[column] == label))
                found.append(f"{ids_of(table, pair)} are to be kept apart, but {members} {words}.")
    for group in groups_by(table, "together") if "lock" in table else ():
        if table["lock"].iloc[group].nunique() > 1:
            found.append(f"{ids_of(table, group)} must travel together, but do not all have the same lock.")
    return found


def ids_of(table: pd.DataFrame, people: Iterable[int]) -> str:
    *others, last = table["id"].iloc[list(people)]
    if len(others) >= MOST_LISTED:
        others, last = others[:MOST_LISTED], f"{len(others) + 1 - MOST_LISTED:,} more"
    return f"{', '.join(others)} and {last}" if others else last


def refuse(faults: Sequence[str], lead: str = "Some people's rules cannot be kept.") -> None:
    """Raise one error for all faults, if there are any."""
    if faults:
        more = [f"... and {len(faults) - MOST_LISTED:,} more."] if len(faults) > MOST_LISTED else []
        raise InputError("\n  ".join([f"{lead} Change or remove these:", *faults[:MOST_LISTED], *more]))

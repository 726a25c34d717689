"""Everything that a planner has entered and worked out."""

from dataclasses import dataclass, field
from typing import Any

from workbench.core.commuters import Commuters
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.rules import RideRules
from workbench.core.travel import TravelSource
from workbench.study.address_book import AddressBook
from workbench.study.factors import DEFAULT_FACTORS, Factors
from workbench.study.finding import Finding
from workbench.study.hand_rules import HandRules
from workbench.tables import Table
from workbench.trips import ReadOptions


@dataclass(frozen=True, eq=False)
class Draft:
    """A trips file as it was given, with what the planner has said about it."""

    table: Table
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class Study:
    """What `save_study` writes and `open_study` returns.

    Parameters
    ----------
    commuters, roads
        Those that the app shows when it opens the study.
    plans
        Oldest first. Each keeps the commuters and roads that it was made for.
    findings
        The answers to questions.
    factors, rules
        Those that the app starts with.

    Examples
    --------
    >>> path = wb.save_study(wb.Study(rules=wb.RideRules(seats=3)), "draft.study")
    >>> wb.open_study(path).rules.seats
    3
    """

    commuters: Commuters | None = None
    roads: TravelSource | None = None
    plans: tuple[Plan, ...] = ()
    findings: tuple[Finding, ...] = field(default=(), kw_only=True)
    factors: Factors = field(default=DEFAULT_FACTORS, kw_only=True)
    _pinned: tuple[Plan, ...] = field(default=(), kw_only=True, repr=False)
    rules: RideRules = field(default_factory=RideRules, kw_only=True)
    _service: str = field(default=CAR_POOLS, kw_only=True, repr=False)
    _options: dict[str, dict[str, Any]] = field(default_factory=dict, kw_only=True, repr=False)
    """By service: its controls, as far as the planner has moved them."""
    _units: str = field(default="km", kw_only=True, repr=False)
    _draft: Draft | None = field(default=None, kw_only=True, repr=False)
    _service_files: dict[str, dict[str, Table]] = field(default_factory=dict, kw_only=True, repr=False)
    _pool_tables: dict[str, Table] = field(default_factory=dict, kw_only=True, repr=False)
    _addresses: AddressBook = field(default_factory=AddressBook, kw_only=True, repr=False)
    _hand_rules: HandRules = field(default_factory=HandRules, kw_only=True, repr=False)

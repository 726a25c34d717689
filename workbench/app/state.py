"""The one object that the panels read and change."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from traitlets import Any as AnyValue
from traitlets import HasTraits, Instance, Unicode, observe

from workbench.app.jobs import Job
from workbench.core.commuters import Commuters
from workbench.core.disk.scratch import ScratchFolder
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.rules import RideRules
from workbench.core.travel import TravelSource
from workbench.services.registry import service_of
from workbench.services.service import Service
from workbench.study.address_book import AddressBook
from workbench.study.checking import Checked, check_trips
from workbench.study.factors import Factors
from workbench.study.finding import Finding
from workbench.study.hand_rules import HandRules, keeps_rules_of, same_trips
from workbench.study.sample import is_sample
from workbench.study.study import Draft, Study
from workbench.study.today.figures import TODAY
from workbench.tables import Table, Upload
from workbench.trips import ReadOptions
from workbench.trips.choices import Choices, TripsFile

PLANS_KEPT = 10
TRIPS, ROADS, SETTINGS, HAND_RULES = "trips", "roads", "settings", "rules between people"
"""What may have changed since a plan was made."""
WORK = (
    *("draft", "given", "opened", "encoding", "previous", "roads", "addresses", "checked", "checked_from"),
    *("hand_rules", "rules", "service", "options", "factors", "plans", "pinned", "findings", "pool_tables"),
    "service_files",
)
"""The traits that Undo puts back. Their values are never changed in place."""


class Proposal(NamedTuple):
    """A better plan that waits for the planner's yes."""

    words: str
    accept: Callable[[], object]


class State(HasTraits):
    """Trips and roads give `checked` commuters; with the rules these give plans. Each step reruns only on a change."""

    draft: Any = Instance(Draft, allow_none=True)
    given: Any = Instance(Commuters, allow_none=True)
    """Commuters who came without a file, in place of a draft."""
    opened: Any = Instance(TripsFile, allow_none=True)
    """The trips as they were opened, with what became of any earlier choices."""
    encoding: Any = Unicode(None, allow_none=True)
    """The one that the planner named for the trips file."""
    previous: Any = Instance(Commuters, allow_none=True)
    """The people of the file before this one."""
    roads: Any = AnyValue(None, allow_none=True)
    addresses: Any = Instance(AddressBook, ())
    checked: Any = Instance(Checked, ())
    checked_from: Any = Instance(tuple, ())
    hand_rules: Any = Instance(HandRules, ())
    rules: Any = Instance(RideRules, ())
    service = Unicode(CAR_POOLS)
    options: Any = Instance(dict, ())
    """By service: its controls, as far as they have been moved."""
    units = Unicode("km")
    plans: Any = Instance(tuple, ())
    pinned: Any = Instance(tuple, ())
    findings: Any = Instance(dict, ())
    """The latest of each kind."""
    pool_tables: Any = Instance(dict, ())
    """By kind: the tables uploaded for pool cars."""
    service_files: Any = Instance(dict, ())
    """By service, and then by name: its further tables, such as the stops of shuttles."""
    factors: Any = Instance(Factors, ())

    outdated: Any = Instance(tuple, ())
    """What has changed since the plan was made."""
    shown: Any = Instance(frozenset, ())
    """The names of the panels on screen."""
    time_zone = Unicode()
    """The browser's."""
    replaced = AnyValue()
    """Changes whenever other work takes the place of this, so that searches under way can be dropped."""

    def __init__(self) -> None:
        super().__init__()
        self.checking = Job()
        self.in_same_step = False
        self._folder: ScratchFolder | None = None

    @property
    def plan(self) -> Plan | None:
        """The latest of the chosen service."""
        return self.latest(self.service)

    def latest(self, service: str) -> Plan | None:
        return next((plan for plan in reversed(self.plans) if plan.service == service), None)

    def commuters(self, *, locks: bool = False) -> Commuters:
        """Return the checked commuters with the pairs set by hand, and perhaps with the locked cars."""
        return _with_hand_rules(self.checked.commuters, self.hand_rules, locks)

    def options_of(self, service: Service) -> dict[str, Any]:
        names = [*(control.name for control in (*service.controls, *service.files)), "time_limit"]
        given = self.options.get(service.name, {}) | self.service_files.get(service.name, {})
        return {name: given.get(name, service.default(name)) for name in names}

    def set_file(self, service: str, name: str, table: Table | None) -> None:
        tables = {other: kept for other, kept in self.service_files.get(service, {}).items() if other != name}
        self.service_files = self.service_files | {service: tables | ({name: table} if table else {})}

    def set_option(self, group: str, name: str, value: Any) -> None:
        self.options = self.options | {group: self.options.get(group, {}) | {name: value}}

    def study(self) -> Study:
        return Study(
            self.checked.commuters,
            self.roads,
            self.plans,
            findings=tuple(self.findings.values()),
            rules=self.rules,
            factors=self.factors,
            _pinned=self.pinned,
            _service=self.service,
            _options=self.options,
            _units=self.units,
            _draft=self.draft,
            _pool_tables=self.pool_tables,
            _service_files=self.service_files,
            _addresses=self.addresses,
            _hand_rules=self.hand_rules,
        )

    def open(self, study: Study, checked: Checked) -> None:
        """Show a study in place of everything else. `checked` is `check_study(study)`, which may be slow."""
        given = None if study._draft else study.commuters
        work = {
            **dict.fromkeys(["opened", "encoding", "previous"]),
            "draft": study._draft,
            "given": given,
            "roads": study.roads,
            "addresses": study._addresses,
            "checked": checked,
            "checked_from": (study._draft or given, study._addresses, study.roads),
            "hand_rules": study._hand_rules.with_pairs(HandRules.written_in(study.commuters).pairs),
            "rules": study.rules,
            "service": study._service,
            "options": study._options,
            "factors": study.factors,
            "plans": study.plans,
            "pinned": study._pinned,
            "findings": {finding.kind: finding for finding in study.findings},
            "pool_tables": study._pool_tables,
            "service_files": study._service_files,
        }
        self.put_back(work | {"units": study._units})

    def work(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in WORK}

    def put_back(self, work: Mapping[str, Any]) -> None:
        self.checking.cancel()
        self.replaced = object()
        with self.hold_trait_notifications():
            for name, value in work.items():
                setattr(self, name, value)
        if not self.is_checked():
            self.check()

    @contextmanager
    def same_step(self) -> Iterator[None]:
        """What changes in the block follows from the planner's last action, and is undone together with it."""
        before, self.in_same_step = self.in_same_step, True
        try:
            yield
        finally:
            self.in_same_step = before

    def while_shown(self, panel: str, traits: Sequence[str], draw: Callable[[], object]) -> None:
        """Draw now, and after each change of these traits, but only once the panel is on screen."""
        is_due = True

        def update(change: Any = None) -> None:
            nonlocal is_due
            is_due |= change is not None and change.name != "shown"
            if is_due and panel in self.shown:
                is_due = False
                draw()

        self.observe(update, [*traits, "shown"])
        update()

    def choices(self) -> Choices:
        """Return what the planner has said about the trips file."""
        review = self.checked.review
        return Choices.made_for(self.draft.table, self.draft.options, review and review.columns)

    def use_table(self, table: Table, encoding: str | None = None) -> None:
        """Read new trips. If they have the layout of the last, the choices made for those are kept."""
        file, before = TripsFile(table, ReadOptions()), self.checked.located
        if self.draft:
            with suppress(InputError):  # another layout, or choices that could not be read before
                kept = self.choices().applied_to(table, file.options)
                file = kept if kept.misfits or kept.options != file.options else file
        work = {"draft": Draft(table, file.options), "opened": file, "encoding": encoding, "given": None}
        work |= {"checked": Checked(), "previous": before}
        if before and is_sample(before):
            work |= {"plans": (), "pinned": (), "findings": {}, "hand_rules": HandRules(), "previous": None}
            if is_sample(self.roads):
                work |= {"roads": None, "addresses": AddressBook()}
        self.put_back(work)

    def use_file(self, file: TripsFile) -> None:
        """Read the same trips with other choices."""
        if file.table is self.draft.table:  # or another file was uploaded meanwhile
            with self.hold_trait_notifications():
                self.draft, self.opened = Draft(file.table, file.options), file
            self.check()

    def use_draft(self, draft: Draft, then: Callable[[], object] = lambda: None) -> None:
        self.draft = draft
        self.check(then)

    def read_with(self, **changes: Any) -> None:
        """Change some of the `ReadOptions`."""
        self.use_draft(replace(self.draft, options=replace(self.draft.options, **changes)))

    def choose_column(self, field: str, header: str | None) -> None:
        """A column that is given to one field is taken from another, so that two can be exchanged."""
        others = {other: taken for other, taken in self.draft.options.columns.items() if not taken or taken != header}
        self.read_with(columns={**others, field: header})

    def use_roads(self, roads: TravelSource) -> None:
        osm_path = getattr(roads, "source_path", None)
        with self.hold_trait_notifications():
            if osm_path and osm_path != self.addresses.osm_path:
                self.addresses = self.addresses.with_map(osm_path, self.addresses.postcodes)
            self.roads = roads
        self.check()

    def use_addresses(self, addresses: AddressBook) -> None:
        self.addresses = addresses
        self.check()

    def check(self, then: Callable[[], object] = lambda: None) -> None:
        inputs = self._inputs()

        def use(checked: Checked) -> None:
            with self.same_step(), self.hold_trait_notifications():
                self.checked, self.checked_from = checked, inputs
                # Today's figures are quick to work out again, so old ones are never shown or saved.
                self.findings = {kind: finding for kind, finding in self.findings.items() if kind != TODAY}
            then()

        self.checking.start("Checking the trips", lambda: check_trips(*inputs), use)

    def is_checked(self) -> bool:
        """Does `checked` follow from the present trips and roads?"""
        return list(map(id, self._inputs())) == list(map(id, self.checked_from))

    def keep_finding(self, finding: Finding) -> None:
        with self.hold_trait_notifications():
            if finding.kind == "impacts":
                self.factors = Factors(**finding.summary.factors)
            if finding.kind == "compare":
                self._adopt_plans(finding)
            self.findings = {**self.findings, finding.kind: finding}

    def _adopt_plans(self, comparison: Finding) -> None:
        """A service that has no plan yet gets that of the comparison, with any seats that were chosen for it."""
        sized = set(comparison.tables["sizes"]["service"]) if "sizes" in comparison.tables else set()
        new = [plan for plan in comparison.plans if not self.latest(plan.service)]
        for plan in new:
            if plan.service in sized:
                self.set_option(plan.service, "seats", plan.settings["seats"])
        self.keep_plans(*new)

    def keep_plans(self, *new: Plan) -> None:
        """Keep the last few, and the latest of every service."""
        plans = (*(plan for plan in self.plans if plan not in new), *new)
        kept = {*plans[-PLANS_KEPT:], *{plan.service: plan for plan in plans}.values()}
        self.plans = tuple(plan for plan in plans if plan in kept)

    def scratch(self, name: str) -> Path:
        """A private folder, which lasts as long as this state."""
        self._folder = self._folder or ScratchFolder()
        return self._folder.path / name

    def keep(self, upload: Upload) -> Path:
        path = Path(tempfile.mkdtemp(dir=self.scratch(""))) / upload.name
        path.write_bytes(upload.content)
        return path

    def remove_uploads(self) -> None:
        if self._folder:
            self._folder.remove()
        self._folder = None

    def _inputs(self) -> tuple[Any, ...]:
        return self.draft or self.given, self.addresses, self.roads

    @observe("plans", "checked", "roads", "rules", "service", "options", "service_files", "hand_rules")
    def _find_what_is_outdated(self, _: object) -> None:
        if not (plan := self.plan):
            self.outdated = ()
            return
        has_trips = same_trips(plan.problem.everyone, self.checked.commuters)
        changes = {
            TRIPS: not has_trips and plan.problem.source is self.roads,
            ROADS: plan.problem.source is not self.roads,
            SETTINGS: not self._has_settings_of(plan),
            HAND_RULES: has_trips and plan.service == CAR_POOLS and not self._fits_hand_rules(plan),
        }
        self.outdated = tuple(name for name, changed in changes.items() if changed)

    def _has_settings_of(self, plan: Plan) -> bool:
        service = service_of(plan)
        options = self.options_of(service)
        return (
            all(getattr(plan.rules, name) == getattr(self.rules, name) for name in service.rules_kept(options))
            and all(plan.settings.get(control.name) == options[control.name] for control in service.controls)
            and all(plan.settings.get(file.digest_key) == file.digest(options[file.name]) for file in service.files)
        )

    def _fits_hand_rules(self, plan: Plan) -> bool:
        """The plan must keep the new rules, and what it proves must not rest on one that is gone."""
        with suppress(InputError):
            return self.hand_rules.are_kept_by(plan) and keeps_rules_of(
                self.commuters(locks=True), plan.problem.everyone
            )
        return False


@lru_cache(maxsize=2)
def _with_hand_rules(commuters: Commuters, rules: HandRules, locks: bool) -> Commuters:
    """The same arguments give the same object, which lets the next plan reuse the travel times."""
    commuters = rules.with_pairs_in(commuters)
    return rules.with_locked_cars_in(commuters) if locks else commuters

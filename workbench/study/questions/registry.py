"""Every question, by the kind of its finding, in the order that the app and `--help` show them."""

from typing import TYPE_CHECKING

from workbench.core.registry import Listing, Registry

if TYPE_CHECKING:  # `--help` reads this file, so it imports nothing slow
    from workbench.study.questions.question import Question

QUESTIONS: "Registry[Question]" = Registry(
    {
        "sweep": Listing(
            "workbench.study.questions.sweep:QUESTION",
            command="sweep",
            purpose="Plan every combination of some settings; with no list, the usual ones. Run it again to resume.",
        ),
        "take-up": Listing(
            "workbench.study.questions.take_up:QUESTION",
            command="take-up",
            purpose="Show the savings when only some people join.",
        ),
        "impacts": Listing("workbench.study.questions.impacts:QUESTION"),  # a section of every report, not a command
        "lone-drivers": Listing(
            "workbench.study.questions.lone_drivers:QUESTION",
            command="burden",
            purpose="Plan, then say why each lone driver drives alone, and what would change that.",
        ),
        "week": Listing(
            "workbench.study.questions.week:QUESTION",
            command="week",
            purpose="Plan each day of a dated file with any service, and total them.",
        ),
        "reliability": Listing(
            "workbench.study.questions.reliability:QUESTION",
            command="reliability",
            purpose="Plan, then replay the plan in random traffic: who is late, and what a buffer costs.",
        ),
        "reseat": Listing(
            "workbench.study.questions.reseat:QUESTION",
            command="reseat",
            purpose=(
                "Find seats for the riders whom a cancellation or a changed departure strands, "
                "and say who needs a taxi."
            ),
        ),
    }
)

"""Errors whose messages are written for planners: each names its cause and a remedy."""


class WorkbenchError(Exception):
    """Base class of every error that the workbench raises on purpose."""


class InputError(WorkbenchError, ValueError):
    """A file, table or setting cannot be used as it is."""


class ServiceError(WorkbenchError):
    """An outside service refused, failed or did not answer in time."""


class InvalidPlanError(WorkbenchError):
    """A solver produced a plan that breaks the rules. This is a fault in the workbench, not in the input."""

"""Templates and static files, and the escaping that keeps users' text as text."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

ASSETS = Path(__file__).with_name("assets")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(ASSETS),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["count"] = "{:,.0f}".format


@dataclass(frozen=True)
class Section:
    """One titled part of a document."""

    title: str
    lead: str
    """Plain text that says what the section shows."""
    html: str
    """Markup from a template or a chart, which has escaped users' text."""


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(asset=asset, **values)


def script_json(value: Any) -> str:
    """Return JSON that is safe inside a script element."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c").replace("${", "\\u0024{")


def table_html(columns: Mapping[str, Any]) -> str:
    return render("table.html", table=pd.DataFrame(columns))

"""The report as one HTML page, with no script and nothing to fetch."""

from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from worker.terminal import printable


def render_page(title: str, figures: dict[str, Any]) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["plain"] = lambda text: printable(text.replace("\n", " "))
    environment.filters["day"] = lambda text: date.fromisoformat(text).toordinal()
    template = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    return template.render(title=title, **figures)

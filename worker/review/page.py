"""Renders the report as one self-contained HTML page. Its Content Security Policy allows only its own script."""

import base64
import hashlib
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from lexnorm_core.internal.correction import CORRECTIONS
from worker.files.decisions import FORMAT_VERSION, Entry
from worker.posts import json_codec
from worker.terminal import printable

_SCRIPTS = ("common.js", "store.js", "audit.js", "sample.js", "main.js")


def render_page(title: str, figures: dict[str, Any], decided: list[Entry]) -> str:
    """Returns the page. It starts from the earlier decisions in `decided`, so its download includes them."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["plain"] = lambda text: printable(text.replace("\n", " "))
    environment.filters["day"] = lambda text: date.fromisoformat(text).toordinal()
    script = "\n".join(['"use strict";', *map(_read, _SCRIPTS)])
    data = {name: figures[name] for name in ("edits", "samples")}
    data |= {"title": title, "format": FORMAT_VERSION, "decided": decided}
    return environment.from_string(_read("page.html")).render(
        title=title,
        correction_kinds=CORRECTIONS,
        style=Markup(_read("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # With no "<" in it, no post can end the element.
        data=Markup(json_codec.encode(data).decode().replace("<", "\\u003c")),
        **figures,
    )


def _read(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text("utf-8")

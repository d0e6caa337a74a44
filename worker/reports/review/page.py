"""Renders the report as one self-contained HTML page. Its Content Security Policy allows only its own script."""

import base64
import hashlib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from lexnorm_core.text.edits import CORRECTIONS
from worker.files.lists.decisions import EarlierWork, Filed
from worker.files.lists.decisions_file import FORMAT_VERSION, decision_of
from worker.posts import json_codec
from worker.reports.review.summary import Summary
from worker.util.terminal import printable

# They are joined into one script in this order. Only the last one runs anything that needs another.
_SCRIPTS = (
    "common",
    "focus",
    "posts",
    "migration",
    "storage",
    "store",
    "steps",
    "conflicts",
    "evidence",
    "rows",
    "audit",
    "mentions",
    "precision",
    "sample",
    "decisions",
    "main",
)
# The template draws the other figures itself.
_FIGURES_FOR_THE_SCRIPT = ("edits", "suggestions", "spellings", "samples", "produced_by")


def render_page(title: str, summary: Summary, earlier: EarlierWork) -> Iterator[str]:
    """Yields the page in pieces. It starts from the `earlier` decisions and judgements, so its download has them."""
    figures = summary.figures()
    index, blocks = summary.posts.finish()
    data = {
        **{name: figures[name] for name in _FIGURES_FOR_THE_SCRIPT},
        "title": title,
        "format": FORMAT_VERSION,
        "products": summary.products(),
        "earlier": _for_the_script(earlier),
        "posts": index,
    }
    script = "\n".join(['"use strict";', *(_read(f"{name}.js") for name in _SCRIPTS)])
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["plain"] = lambda text: printable(text.replace("\n", " "))
    environment.filters["day"] = lambda text: date.fromisoformat(text).toordinal()
    return environment.from_string(_read("page.html")).generate(
        title=title,
        blocks=map(Markup, blocks),
        has_decisions=bool(earlier.decisions),
        has_measurements=any(file.judgements or file.measurements for file in earlier.files),
        posts_left_out=summary.posts.left_out,
        correction_kinds=CORRECTIONS,
        style=Markup(_read("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # With no "<" in it, no post can end the element.
        data=Markup(json_codec.encode(data).decode().replace("<", "\\u003c")),
        **figures,
    )


def _for_the_script(earlier: EarlierWork) -> dict[str, Any]:
    files = [
        {
            "checksum": file.checksum,
            "decisions": [{"subject": decision_of(entry).subject, "value": entry} for entry in file.decisions],
            "judgements": file.judgements,
            "measurements": file.measurements,
            "downloads": file.downloads,
        }
        for file in earlier.files
    ]
    disagreements = [
        {"holding": _side(one.holding), "overruled": _side(one.overruled)} for one in earlier.disagreements
    ]
    return {"files": files, "disagreements": disagreements}


def _side(filed: Filed) -> dict[str, Any]:
    return {"file": str(filed.file.path), "subject": filed.decision.subject, "value": filed.entry}


def _read(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text("utf-8")

"""Renders the report as one self-contained HTML page. Its Content Security Policy allows only its own script."""

import base64
import hashlib
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from lexnorm_core.text.edits import CORRECTIONS
from worker.files.lists.decisions import FORMAT_VERSION, Entry
from worker.posts import json_codec
from worker.reports.review.summary import Summary
from worker.util.terminal import printable

_SCRIPTS = ("common", "posts", "store", "evidence", "audit", "mentions", "sample", "decisions", "main")


def render_page(title: str, summary: Summary, earlier: Entry) -> Iterator[str]:
    """Yields the page in pieces. It starts from the `earlier` decisions and judgements, so its download has them."""
    figures = summary.figures(for_page=True)
    (index, blocks) = summary.posts.finish()
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["plain"] = lambda text: printable(text.replace("\n", " "))
    environment.filters["day"] = lambda text: date.fromisoformat(text).toordinal()
    script = "\n".join(['"use strict";', *(_read(f"{name}.js") for name in _SCRIPTS)])
    data = {name: figures[name] for name in ("edits", "suggestions", "spellings", "mentions", "samples")}
    data |= {"title": title, "format": FORMAT_VERSION, "earlier": earlier, "posts": index}
    return environment.from_string(_read("page.html")).generate(
        title=title,
        blocks=map(Markup, blocks),
        has_earlier_work=any(earlier.values()),
        posts_left_out=summary.posts.left_out,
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

from pathlib import Path
from typing import Any

import click

from lexnorm_core import RollingCounts
from lexnorm_core.internal.correction import explain_text
from worker.correcting.corrector import Corrector
from worker.files.posts import PostReader
from worker.options import command, corpus_option, json_option, option
from worker.posts import json_codec
from worker.settings import CorrectorSettings, FileSettings
from worker.terminal import print_line, printable


@command(corrector=CorrectorSettings, files=FileSettings)
@click.argument("text")
@corpus_option
@option("community", None, "The community that the text is from.")
@json_option
def explain(
    text: str,
    corpus: tuple[Path, ...],
    community: str | None,
    json: bool,
    corrector: CorrectorSettings,
    files: FileSettings,
) -> None:
    """Show each candidate for the words of TEXT, its evidence, and why a word was changed or left."""
    reader = PostReader(files)
    counts = reader.add_corpus(RollingCounts(), corpus)
    explanation = explain_text(Corrector(corrector, counts.table).pipeline, text, community)
    if json:
        print_line(json_codec.encode(explanation))
    else:
        click.echo(printable(explanation["normalized"]))
        for word in explanation["words"]:
            rule = f" [{word['reason']}]" if word["reason"] else ""
            click.echo(f"\n{printable(word['written'])}: {printable(word['outcome'])}{rule}")
            for candidate in word["candidates"]:
                evidence = _listed(candidate["evidence"])
                click.echo(f"  {candidate['confidence']:.3f}  {printable(candidate['words'])}  ({evidence})")
    reader.finish()


def _listed(evidence: dict[str, Any]) -> str:
    return ", ".join(
        f"{name} {value if isinstance(value, str | bool) else round(value, 2)}" for name, value in evidence.items()
    )

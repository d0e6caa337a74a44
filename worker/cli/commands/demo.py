from collections import Counter, defaultdict
from contextlib import nullcontext
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import click

from worker.cli.command import command, option
from worker.files.read.post_reader import PostReader
from worker.files.write.input_messages import input_messages
from worker.files.write.saving import refuse_to_overwrite, saving
from worker.posts import json_codec
from worker.samples import NEW_DRUG, NEW_DRUG_MISSPELLED, sample_file, sample_watch_list
from worker.service.in_process import DemoService
from worker.settings.correcting import CorrectorSettings, PrivacySettings, WindowSettings
from worker.settings.declaring import EXISTING_FILE, INPUT_FILE, OUTPUT_FILE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_table, printable, warn

# Spelling is what the demo is about, and this many rows leave room on one screen for the rest.
_SPELLINGS_SHOWN = 15
# Two examples say what any other kind of edit does.
_OTHER_EDITS_SHOWN = 2


@command(corrector=CorrectorSettings, files=FileSettings, privacy=PrivacySettings, window=WindowSettings)
@click.argument("file", type=INPUT_FILE, required=False)
@option("output", None, "Write what arrived on the normalized topic here.", type=OUTPUT_FILE)
@option("counts", None, "Saved counts to add to the live ones. They never expire.", type=EXISTING_FILE)
def demo(file: Path | None, output: Path | None, files: FileSettings, **groups: Any) -> None:
    """Send posts through both roles on an embedded broker, and show the corrections.

    Without FILE it uses sample posts. It then finds two products' mentions, and shows a new drug name being learned.
    """
    refuse_to_overwrite(output, file or sample_file())
    reader = PostReader(files)
    edits = Counter[tuple[str, str, str]]()
    posts = 0
    if not (file or groups["corrector"].watch):
        groups["corrector"] = replace(groups["corrector"], watch=(sample_watch_list(),))
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    warn("Starting an embedded broker, a normalizer and a counter.")
    with saving(output) if output else nullcontext() as sink, DemoService(**groups) as service:
        before = "" if file else service.normalize_text(NEW_DRUG_MISSPELLED.format(1))
        messages = input_messages(reader, file or sample_file())
        for value in service.round_trip((one.key, one.value) for one in messages if one.value):
            posts += 1
            post = json_codec.decode(value.decode())
            edits.update((edit["original"], edit["replacement"], edit["kind"]) for edit in post["edits"])
            mentions = post["mentions"] if groups["corrector"].watch else ()
            for mention in mentions:
                spellings[mention["term"]][mention["written"].lower()] += 1
            if sink:
                sink.write(value + b"\n")
        _show_edits(posts, edits)
        if spellings:
            _show_mentions(spellings)
        if not file:
            _show_learning(service, before)
        for problem in service.dead_letters:
            reader.stats.bad_lines += 1
            warn(f"A post became a dead letter: {problem}")
    reader.finish()


def _show_edits(posts: int, edits: Counter[tuple[str, str, str]]) -> None:
    click.echo(f"\n{posts:,} posts came back with {edits.total():,} edits. The most frequent of each kind:\n")
    shown: Counter[str] = Counter()
    rows = []
    for (original, replacement, kind), times in edits.most_common():
        shown[kind] += 1
        limit = _SPELLINGS_SHOWN if kind == "spelling" else _OTHER_EDITS_SHOWN
        if shown[kind] <= limit:
            rows.append((kind, f'"{original[:40]}"', f'"{replacement[:40]}"', times))
    print_table(("KIND", "WRITTEN", "NORMALIZED", "TIMES"), sorted(rows, key=lambda row: row[0]))


def _show_mentions(spellings: dict[str, Counter[str]]) -> None:
    click.echo("\nThe mentions of the watched products, however they were spelled:\n")
    rows = []
    for term, found in sorted(spellings.items()):
        rows.append((term, found.total(), ", ".join(islice(found, _SPELLINGS_SHOWN))))
    print_table(("PRODUCT", "MENTIONS", "SPELLINGS"), rows)


def _show_learning(service: DemoService, before: str) -> None:
    posts = service.wait_until_counted(NEW_DRUG)
    after = service.normalize_text(NEW_DRUG_MISSPELLED.format(2))
    click.echo(f"\nNo dictionary has the invented drug '{NEW_DRUG}'. These posts misspell it:\n")
    click.echo(f"  before any post had named it:  {printable(before)}")
    click.echo(f"  after {posts} posts had named it:   {printable(after)}")

"""Sheets of places for a model or a person to judge, and their answers. labels/README.md has the instructions."""

import json
import random
import re
from typing import NamedTuple

from rebuild.data.labels import EITHER, RIGHT, UNSURE, WRONG, Label, read_labels, write_labels

# Characters before a word: about a sentence.
CONTEXT = 85
# A judge reads this many with care in one go.
ON_A_SHEET = 300
VERDICTS = {"y": WRONG, "n": RIGHT, "o": EITHER, "?": UNSURE}


class Place(NamedTuple):
    post: str
    community: str | None
    text: str
    start: int
    end: int
    proposal: str

    def line(self):
        before = self.text[max(0, self.start - CONTEXT) : self.start]
        after = self.text[self.end :][: CONTEXT * 2 // 3]
        marked = f"[[{self.text[self.start : self.end]} => {self.proposal}]]"
        shown = f"({self.community or 'drug review'}) {before}{marked}{after}"
        return " ".join("".join(letter if letter.isprintable() else " " for letter in shown).split())


def write_sheets(places, folder):
    """Shuffled, and without confidences, so that a judge cannot tell an edit from a near miss."""
    places = sorted(places, key=lambda place: (place.post, place.start))
    random.Random(0).shuffle(places)
    folder.mkdir(parents=True)
    for number, first in enumerate(range(0, len(places), ON_A_SHEET), 1):
        sheet = places[first : first + ON_A_SHEET]
        (folder / f"{number:02}.txt").write_text("".join(f"{at} {one.line()}\n" for at, one in enumerate(sheet, 1)))
        keys = [[place.post, place.start, place.end, place.proposal] for place in sheet]
        (folder / f"{number:02}.json").write_text(json.dumps(keys))


def record_answers(folder, path):
    """Adds the answers beside each sheet to a file of labels."""
    known = read_labels(path).values() if path.exists() else []
    labels = {label[:3]: label for of_post in known for label in of_post.values()}
    for keys in sorted(folder.glob("*.json")):
        answers = dict(re.findall(r"(?m)^(\d+) +(\S.*?) *$", keys.with_suffix(".answers").read_text()))
        for number, (post, start, end, proposal) in enumerate(json.loads(keys.read_text()), 1):
            if str(number) not in answers:
                raise SystemExit(f"{keys.with_suffix('.answers')} has no answer for line {number}")
            labels[post, start, end] = Label(post, start, end, *_read_answer(answers[str(number)], proposal))
    write_labels(path, labels.values())


def _read_answer(answer, proposal):
    is_harmful = answer.endswith("!")
    answer = answer.rstrip("! ")
    if answer.startswith("="):
        return WRONG, answer[1:].strip().lower(), is_harmful
    return VERDICTS[answer], " ".join(proposal.lower().split()) if answer in "yo" else "", is_harmful

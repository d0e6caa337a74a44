"""Asks the masked language model how well each of some wordings fills a blank in a text."""

from collections.abc import Sequence
from typing import NamedTuple

from lexnorm_core.lm.masked.model import MaskedModel, Question, Tokens

# A word's later pieces mostly follow from its first ones, and each takes a pass of its own.
_MAX_PIECES_SCORED = 3
# This many characters hold more than a window's tokens, and bound the work of cutting them.
_CHARACTERS_FOR_A_TOKEN = 8


class Blank(NamedTuple):
    """`text[start:end]` is left out, and each of `wordings` is tried in its place."""

    text: str
    start: int
    end: int
    wordings: Sequence[str]


class ContextWindow(NamedTuple):
    """How many tokens the model is shown on each side of a blank."""

    before: int
    after: int


class Filling(NamedTuple):
    """How well a wording fills a blank. The model cuts a rare word into several pieces."""

    #: The log probability of its first piece, and of the later ones given that.
    first: float
    rest: float
    pieces: int
    #: The log probability of the likeliest piece of all.
    best: float


def fill_roughly(model: MaskedModel, blanks: Sequence[Blank], window: ContextWindow) -> list[list[Filling]]:
    """Takes one pass for each blank, however many wordings it has. It scores only their first pieces."""
    framed = [_frame(model, blank, window) for blank in blanks]
    questions = [
        Question((*before, model.mask, *after), len(before), [pieces[0] for pieces in wordings])
        for before, wordings, after in framed
    ]
    return [
        [
            Filling(first, 0.0, len(pieces), answer.best)
            for first, pieces in zip(answer.log_probabilities, wordings, strict=True)
        ]
        for answer, (_, wordings, _) in zip(model.answer(questions), framed, strict=True)
    ]


def fill(model: MaskedModel, blanks: Sequence[Blank], window: ContextWindow) -> list[list[Filling]]:
    """Scores a wording from left to right: each piece with those before it shown, and those after it masked."""
    framed = [_frame(model, blank, window) for blank in blanks]
    questions = []
    for before, wordings, after in framed:
        for pieces in wordings:
            for shown in range(min(len(pieces), _MAX_PIECES_SCORED)):
                masks = (model.mask,) * (len(pieces) - shown)
                sequence = before + pieces[:shown] + masks + after
                questions.append(Question(sequence, len(before) + shown, [pieces[shown]]))
    answers = iter(model.answer(questions))

    def filling(pieces: Tokens) -> Filling:
        first, *rest = [next(answers) for _ in pieces[:_MAX_PIECES_SCORED]]
        later = sum(answer.log_probabilities[0] for answer in rest)
        return Filling(first.log_probabilities[0], later, len(pieces), first.best)

    return [list(map(filling, wordings)) for _, wordings, _ in framed]


def _frame(model: MaskedModel, blank: Blank, window: ContextWindow) -> tuple[Tokens, list[Tokens], Tokens]:
    """Returns the tokens before a blank, those of each wording, and those after it."""
    text, start, end, wordings = blank
    before = text[max(0, start - window.before * _CHARACTERS_FOR_A_TOKEN) : start]
    after = text[end : end + window.after * _CHARACTERS_FOR_A_TOKEN]
    # The model's tokens begin with their space.
    space = " " if before.endswith(" ") else ""
    return (
        (model.start, *model.tokens_of(before.rstrip(" "))[-window.before :]),
        [model.tokens_of(space + wording) for wording in wordings],
        (*model.tokens_of(after)[: window.after], model.end),
    )

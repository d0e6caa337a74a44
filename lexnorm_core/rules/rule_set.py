"""Puts the rule steps in order, and runs one pass of them over a post."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from operator import itemgetter

from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.options import Options
from lexnorm_core.resources import Resources
from lexnorm_core.rules.abbreviation import abbreviation_step
from lexnorm_core.rules.ambiguous_contraction import AmbiguousContractionStep
from lexnorm_core.rules.apostrophe import CutApostropheStep, apostrophe_step
from lexnorm_core.rules.contraction import ContractionStep
from lexnorm_core.rules.disguise import BrokenUpWordStep, DisguisedWordStep
from lexnorm_core.rules.elongation import ElongationStep
from lexnorm_core.rules.hashtag import HashtagStep
from lexnorm_core.rules.markup import MarkupStep
from lexnorm_core.rules.mask import MaskStep
from lexnorm_core.rules.slang import DroppedGStep, slang_step
from lexnorm_core.rules.spacing import NumberSpacingStep, PunctuationSpacingStep
from lexnorm_core.rules.split import GluedDoseStep, MovedSpaceStep
from lexnorm_core.rules.step import GapStep, Step, WordStep
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.rules.user import user_step
from lexnorm_core.rules.variant import variant_step
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import COUNTABLE, HAS_RULE, UNTRUSTED
from lexnorm_core.util.memo import Memo

# No rule looks at more words on either side than this.
_REACH = 6
# Only words that have a rule are remembered, and a stream has few of those.
_REMEMBERED_WORDS = 10_000
_rank_of = itemgetter(0)


def _steps(options: Options, resources: Resources) -> list[Step]:
    """Returns the steps that are switched on. Where two want the same words, the earlier has its way."""
    lexicon = resources.lexicon
    social = options.profile == "social"
    table: list[tuple[str, Callable[[], Step]]] = [
        ("markup", lambda: MarkupStep(lexicon.trusted)),
        ("mask", MaskStep),
        ("spelling", lambda: user_step("spelling", options.corrections.items(), resources)),
        ("abbreviation", lambda: user_step("abbreviation", options.abbreviations.items(), resources)),
        ("spelling", lambda: DisguisedWordStep(lexicon)),
        ("spelling", lambda: BrokenUpWordStep(lexicon)),
        ("apostrophe", lambda: apostrophe_step(resources, social=social)),
        ("contraction", lambda: ContractionStep(resources)),
        ("contraction", lambda: AmbiguousContractionStep(resources)),
        ("split", lambda: MovedSpaceStep(lexicon)),
        ("split", lambda: GluedDoseStep(lexicon)),
        ("abbreviation", lambda: abbreviation_step(resources)),
        ("slang", lambda: slang_step(resources, social=social)),
        ("slang", lambda: DroppedGStep(resources, social=social)),
        ("variant", lambda: variant_step(resources)),
        ("elongation", lambda: ElongationStep(lexicon, social=social)),
        ("spacing", lambda: PunctuationSpacingStep(lexicon)),
        ("spacing", lambda: NumberSpacingStep(lexicon)),
        ("hashtag", lambda: HashtagStep(lexicon)),
        ("apostrophe", CutApostropheStep),
    ]
    return [build() for kind, build in table if kind in options.kinds]


class RuleSet:
    def __init__(self, options: Options, resources: Resources) -> None:
        self._lexicon = resources.lexicon
        steps = list(enumerate(_steps(options, resources)))
        self._word_steps = [(rank, step) for rank, step in steps if isinstance(step, WordStep)]
        self._gap_steps = [(rank, step) for rank, step in steps if isinstance(step, GapStep)]
        self._steps_for = Memo(self._find_steps, _REMEMBERED_WORDS)
        tables = [step for _, step in self._word_steps if isinstance(step, TableStep)]
        self._table_words = frozenset().union(*(step.words for step in tables))
        self._other_steps = [step for _, step in self._word_steps if step not in tables]

    def has_rule(self, word: str, flags: int) -> bool:
        """Tells the vocab which words get `HAS_RULE`."""
        if word in self._table_words:
            return True
        # Only a table rewrites a plain word of the dictionary.
        is_plain_english = flags & (COUNTABLE | UNTRUSTED) == COUNTABLE and self._lexicon.has(word, ENGLISH)
        return not is_plain_english and any([step.looks_for(word, flags) for step in self._other_steps])

    def asks_context_model(self, word: str, flags: int) -> bool:
        return any(step.asks_context_model(word) for _, step in self._steps_for[word, flags])

    def propose(self, doc: Doc) -> list[TokenEdit]:
        """Returns the edits of one pass, in the order of their steps."""
        found = []
        for position in self._positions_to_look_at(doc):
            for rank, step in self._steps_for[doc.words[position], doc.flags[position]]:
                if edit := step.edit_at(doc, position):
                    found.append((rank, edit))
        if doc.has_new_gaps:
            for rank, gap_step in self._gap_steps:
                for gap_edit in gap_step.edits(doc):
                    found.append((rank, doc.locate(gap_edit)))
        found.sort(key=_rank_of)
        return [edit for _, edit in found]

    def _positions_to_look_at(self, doc: Doc) -> list[int]:
        """If the last edits replaced only words, only the rules near those can have a new answer."""
        positions = doc.positions_with(HAS_RULE)
        if doc.has_new_gaps:
            return positions
        new = doc.new_positions
        return [at for at in positions if bisect_left(new, at - _REACH) < bisect_right(new, at + _REACH)]

    def _find_steps(self, word_and_flags: tuple[str, int]) -> list[tuple[int, WordStep]]:
        return [(rank, step) for rank, step in self._word_steps if step.looks_for(*word_and_flags)]

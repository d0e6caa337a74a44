"""Puts the steps that go by rules in order. Where two want the same words, the earlier has its way."""

from collections.abc import Callable, Iterable

from lexnorm_core.errors import LexnormError
from lexnorm_core.lexicon.rules import rules_from
from lexnorm_core.options import Options
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.steps.abbreviation import abbreviation_step
from lexnorm_core.steps.apostrophe import apostrophe_step
from lexnorm_core.steps.contraction import ContractionStep
from lexnorm_core.steps.elongation import ElongationStep
from lexnorm_core.steps.hashtag import HashtagStep
from lexnorm_core.steps.markup import MarkupStep
from lexnorm_core.steps.mask import MaskStep
from lexnorm_core.steps.slang import SlangStep
from lexnorm_core.steps.spacing import SpacingStep
from lexnorm_core.steps.step import RuleStep, Step
from lexnorm_core.steps.variant import variant_step
from lexnorm_core.text.casing import folded
from lexnorm_core.text.document import Document

UNMATCHABLE = "an entry must start with a letter or a digit, and not with an address or a handle"


def build_rule_steps(options: Options, knowledge: Knowledge) -> list[Step]:
    lexicon, social = knowledge.lexicon, options.profile == "social"
    ordered: list[tuple[str, Callable[[], Step | None]]] = [
        ("markup", lambda: MarkupStep(lexicon.trusted)),
        ("mask", MaskStep),
        ("spelling", lambda: user_step("spelling", options.corrections.items())),
        ("abbreviation", lambda: user_step("abbreviation", options.abbreviations.items())),
        ("apostrophe", lambda: apostrophe_step(knowledge, social=social)),
        ("contraction", lambda: ContractionStep(lexicon)),
        ("abbreviation", lambda: abbreviation_step(knowledge.context)),
        ("slang", lambda: SlangStep(knowledge, social=social)),
        ("variant", lambda: variant_step(lexicon)),
        ("elongation", lambda: ElongationStep(knowledge)),
        ("spacing", lambda: SpacingStep(lexicon)),
        ("hashtag", lambda: HashtagStep(lexicon)),
    ]
    return [step for kind, build in ordered if kind in options.kinds and (step := build())]


def user_step(kind: str, pairs: Iterable[tuple[str, str]]) -> RuleStep | None:
    """Rules that hold in any case and context."""
    rules = rules_from(((folded(written), meant) for written, meant in pairs), "always")
    for rule in rules:
        if not can_be_matched(rule.written):
            raise LexnormError(f"{rule.written!r} cannot be matched: {UNMATCHABLE}")
    return RuleStep(kind, rules) if rules else None


def can_be_matched(entry: str) -> bool:
    """Rules are looked for by word, so a user's entry must start with one."""
    written = folded(entry)
    return written.isalpha() or any(map(written.startswith, Document(written).words[:1]))

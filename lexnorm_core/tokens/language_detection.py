"""Tells English from other languages, by their frequent words. Misspelled English must not be taken for one."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import LISTED, PROPER, RARE
from lexnorm_core.text.letters import without_styles
from lexnorm_core.text.scripts import ENGLISH_CODE, UNDETERMINED, code_of_tag, language_of_script
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNCOMMON
from lexnorm_core.tokens.vocab import Vocab

# A post is English at a glance if so few of its words are uncommon, or so many of its distinct ones are everyday.
_MAX_UNCOMMON = 0.15
_PLAINLY_EVERYDAY = 0.7
# A post of this many words, of which a smaller share is known, is in a language that has no list here.
_ENOUGH_WORDS = 6
_MIN_KNOWN = 0.2
_FEW_WORDS = 3
_SHARED_SCRIPTS = {"ru": ("ru", "uk", "bg", "mk"), "ar": ("ar", "fa", "ur")}


def detect_language(doc: Doc, tag: str | None = None) -> str:
    """Returns an ISO 639 code. A post with too little to go on is as its platform's `tag` says, or else English."""
    tagged = code_of_tag(tag) or ENGLISH_CODE
    if tagged == ENGLISH_CODE and doc.count_with(UNCOMMON) <= _MAX_UNCOMMON * len(doc.words):
        return ENGLISH_CODE
    if not doc.prose.isascii() and (plain := without_styles(doc.prose)) != doc.prose:
        doc = Doc(plain, doc.vocab)
    vocabulary = doc.vocabulary
    foreign = doc.vocab.foreign
    everyday = doc.vocab.lexicon.everyday.intersection(vocabulary)
    if tagged == ENGLISH_CODE and len(everyday) > _PLAINLY_EVERYDAY * len(vocabulary):
        return ENGLISH_CODE
    words = [word for word in vocabulary if word.isalpha() and len(word) > 1]
    for_english = sum(len(word) > 2 and not foreign.languages_of(word) for word in everyday)
    # Some platforms tag a post with the language of the writer's app.
    if tagged != ENGLISH_CODE and for_english < max(2, len(words) / 3):
        return tagged
    if not doc.prose.isascii() and (by_script := language_of_script(doc.prose)):
        return max(_SHARED_SCRIPTS.get(by_script, [by_script]), key=foreign.votes(words).__getitem__)
    return _by_words(doc.vocab, words, for_english)


def _by_words(vocab: Vocab, words: list[str], for_english: int) -> str:
    foreign = vocab.foreign
    needed = max(2, for_english + 1, len(words) / 3)
    of_others = [word for word in words if foreign.languages_of(word)]
    if len(of_others) >= needed and any(map(foreign.is_plainly_foreign, of_others)):
        ((code, votes),) = foreign.votes(of_others).most_common(1)
        if votes >= needed:
            return code
    known = sum(_is_known(vocab, word) for word in words)
    if 1 < len(words) <= _FEW_WORDS and not known:
        # The lists lack most medical words, so one plain word must do: "tomo metformina".
        plain = [word for word in of_others if len(word) > 3 and foreign.is_plainly_foreign(word)]
        if plain:
            return foreign.votes(plain).most_common(1)[0][0]
    return UNDETERMINED if len(words) >= _ENOUGH_WORDS and known < _MIN_KNOWN * len(words) else ENGLISH_CODE


def _is_known(vocab: Vocab, word: str) -> bool:
    """Names and very rare words do not count, since they are found in any language."""
    return len(word) > 2 and (vocab.lexicon.has(word, LISTED & ~(PROPER | RARE)) or word in tables.misspellings())

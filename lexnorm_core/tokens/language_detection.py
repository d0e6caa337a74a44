"""Tells English from other languages, by their frequent words. Misspelled English must not be taken for one."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import LISTED, PROPER, RARE
from lexnorm_core.text.letters import without_styles
from lexnorm_core.text.scripts import ENGLISH_CODE, UNDETERMINED, code_of_tag, language_of_script
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH, is_plain
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNCOMMON
from lexnorm_core.tokens.vocab import Vocab

# A post is English at a glance if no more than this share of its words are uncommon. Most posts end there.
_MAX_UNCOMMON_SHARE = 0.15
# It is English too if more than this share of its distinct words are everyday ones.
_PLAINLY_EVERYDAY_SHARE = 0.7
# One word may be a name or a loan, so a language needs this many.
_MIN_VOTES = 2
# It also needs one in this many of the post's words, since English posts quote other languages.
_WORDS_FOR_A_VOTE = 3
# Shorter words are found in every language.
_MIN_TELLING_LENGTH = 3
# A post of this many words or fewer cannot be expected to have two that the lists know.
_FEW_WORDS = 3
# A word that decides such a post alone must be this long.
_MIN_DECIDING_LENGTH = 4
# With this many words, an English post has some that are known.
_ENOUGH_WORDS = 6
# If a smaller share of them is known, the post is in a language that has no list here.
_MIN_KNOWN_SHARE = 0.2
# In a longer post the typos cannot outweigh the right words, and looking for each word's neighbours takes long.
_MAX_WORDS_WITH_TYPOS = 20
# Any shorter word of any language is one edit from some English word.
_MIN_TYPO_LENGTH = 4
# A word this long is seldom within two edits of an English one by chance.
_MIN_LENGTH_FOR_TWO_EDITS = 8
# A post is misspelled English if this share of its words are English, or one edit from it.
_MIN_ENGLISH_SHARE = 0.75
# The languages that share a script, which only their words tell apart.
_SHARED_SCRIPTS = {"ru": ("ru", "uk", "bg", "mk"), "ar": ("ar", "fa", "ur")}


def detect_language(doc: Doc, tag: str | None = None) -> str:
    """Returns an ISO 639 code. A post with too little to go on is as its platform's `tag` says, or else English."""
    tagged = code_of_tag(tag) or ENGLISH_CODE
    if tagged == ENGLISH_CODE and doc.count_with(UNCOMMON) <= _MAX_UNCOMMON_SHARE * len(doc.words):
        return ENGLISH_CODE

    doc = _in_plain_letters(doc)
    everyday = doc.vocab.lexicon.everyday.intersection(doc.vocabulary)
    if tagged == ENGLISH_CODE and len(everyday) > _PLAINLY_EVERYDAY_SHARE * len(doc.vocabulary):
        return ENGLISH_CODE

    foreign = doc.vocab.foreign
    words = [word for word in doc.vocabulary if word.isalpha() and len(word) > 1]
    english_votes = sum(len(word) >= _MIN_TELLING_LENGTH and not foreign.languages_of(word) for word in everyday)
    # Some platforms tag a post with the language of the writer's app, so enough English overrules a tag.
    if tagged != ENGLISH_CODE and english_votes < _votes_needed(words):
        return tagged

    by_script = None if doc.prose.isascii() else language_of_script(doc.prose)
    if by_script:
        votes = foreign.votes(words)
        return max(_SHARED_SCRIPTS.get(by_script, [by_script]), key=lambda code: votes[code])
    language = _by_words(doc.vocab, words, english_votes)
    if language != ENGLISH_CODE and _is_misspelled_english(doc, language):
        return ENGLISH_CODE
    return language


def _in_plain_letters(doc: Doc) -> Doc:
    if doc.prose.isascii():
        return doc
    plain = without_styles(doc.prose)
    return doc if plain == doc.prose else Doc(plain, doc.vocab)


def _votes_needed(words: list[str]) -> float:
    return max(_MIN_VOTES, len(words) / _WORDS_FOR_A_VOTE)


def _by_words(vocab: Vocab, words: list[str], english_votes: int) -> str:
    foreign = vocab.foreign
    needed = max(_votes_needed(words), english_votes + 1)
    foreign_words = [word for word in words if foreign.languages_of(word)]
    plainly_foreign = [word for word in foreign_words if foreign.is_plainly_foreign(word)]
    if plainly_foreign and len(foreign_words) >= needed:
        code, votes = _leader(vocab, foreign_words)
        if votes >= needed:
            return code

    known = sum(_is_known(vocab, word) for word in words)
    # The lists lack most medical words, so one plain word must do: "tomo metformina".
    deciding = [word for word in plainly_foreign if len(word) >= _MIN_DECIDING_LENGTH]
    if deciding and not known and 1 < len(words) <= _FEW_WORDS:
        code, _ = _leader(vocab, deciding)
        return code
    if len(words) >= _ENOUGH_WORDS and known < _MIN_KNOWN_SHARE * len(words):
        return UNDETERMINED
    return ENGLISH_CODE


def _is_misspelled_english(doc: Doc, rival: str) -> bool:
    """Typos are unknown words, and some are words of another language. But they lie close to English ones."""
    words = [word for word in doc.vocabulary if word[0].isalpha() and len(word) > 1]
    if len(words) > _MAX_WORDS_WITH_TYPOS:
        return False
    vocab = doc.vocab
    everyday = vocab.lexicon.everyday.intersection(words)
    only_english = [word for word in everyday if not vocab.foreign.languages_of(word)]
    near_english = [word for word in words if word in everyday or _is_known(vocab, word) or _may_be_a_typo(vocab, word)]
    if rival == UNDETERMINED:
        return bool(only_english) and len(near_english) >= _MIN_ENGLISH_SHARE * len(words)
    # Related languages lie close to English too ("la medicina me causa nausea"), so it takes more to overrule one.
    votes = sum(len(word) >= _MIN_TELLING_LENGTH for word in only_english)
    return votes >= _MIN_VOTES and near_english == words


def _may_be_a_typo(vocab: Vocab, word: str) -> bool:
    if not _MIN_TYPO_LENGTH <= len(word) <= MAX_WORD_LENGTH or not is_plain(word):
        return False
    reach = 2 if len(word) >= _MIN_LENGTH_FOR_TWO_EDITS else 1
    return any(near in vocab.lexicon.familiar for near in vocab.lexicon.within(word, reach))


def _leader(vocab: Vocab, words: list[str]) -> tuple[str, int]:
    """Returns the language that most of the words speak for, and how many do."""
    return vocab.foreign.votes(words).most_common(1)[0]


def _is_known(vocab: Vocab, word: str) -> bool:
    """Names and very rare words do not count, since they are found in any language."""
    if len(word) < _MIN_TELLING_LENGTH:
        return False
    return vocab.lexicon.has(word, LISTED & ~(PROPER | RARE)) or word in tables.misspellings()

"""The bits that the vocab gives each word when it first meets it. They fit in one byte."""

PLAIN = 1 << 0  # English letters, with one apostrophe at most
COUNTABLE = 1 << 1  # English letters alone
UNCOMMON = 1 << 2  # most words lack this: they are countable, trusted, and seen in the background
UNTRUSTED = 1 << 3  # English letters that no list vouches for
UNKNOWN = 1 << 4  # untrusted, and no laugh or sigh: it may be a misspelling
FOREIGN = 1 << 5  # a frequent word of another language, and no English word or name
HAS_RULE = 1 << 6  # a rule may rewrite it
WORD = 1 << 7  # every word has it, and no gap does

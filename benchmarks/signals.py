"""How many new drugs `emerging` finds, and how early: real ones are hidden from the lexicon, and a stream replayed."""

import random
from collections import Counter, defaultdict
from statistics import median

from benchmarks.tables import print_table
from lexnorm_core import RollingCounts
from lexnorm_core.analysis.emerging import EmergingFinder
from lexnorm_core.analysis.uses import Uses
from lexnorm_core.counts.window import WEEK
from lexnorm_core.lexicon.flags import DRUG, ENGLISH
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.tokens.doc import Doc
from rebuild.models.field import without_drugs

# So many drugs at most are hidden, each of which the stream names often enough to be found.
HIDDEN = 40
MIN_POSTS_HIDDEN = 15
# The defaults of `lexnorm emerging`.
SHOWN = 50
RECENT_BUCKETS = 4
MIN_POSTS = 3


def listed_each_week(weeks, lexicon):
    """What `emerging`, with its defaults, would have shown at the end of each week."""
    counts = RollingCounts(bucket_words=10**6)
    uses = Uses(lexicon)
    finder = EmergingFinder(counts.table, uses, lexicon)
    for posts in weeks:
        for post in posts:
            counts.add(post.text, post.community, post.created_at)
            uses.note(post.text, post.community)
        yield posts, finder.find(counts.tallies(), RECENT_BUCKETS, MIN_POSTS)[:SHOWN]


def emerging(data):
    stream = [post for post in data.posts("test") if post.stream == "stream/communities" and post.created_at]
    lexicon = default_lexicon()
    weeks = defaultdict(list)
    names = lexicon.having(DRUG) - lexicon.having(ENGLISH)
    named = {post: Doc(post.text).vocabulary & names for post in stream}
    in_posts = Counter(drug for drugs in named.values() for drug in drugs)
    frequent = sorted(drug for drug, posts in in_posts.items() if posts >= MIN_POSTS_HIDDEN)
    hidden = set(random.Random(0).sample(frequent, min(HIDDEN, len(frequent))))
    for post in stream:
        weeks[post.created_at // WEEK].append(post)
    posts_so_far = Counter()
    found = {}
    for posts, shown in listed_each_week(weeks.values(), without_drugs(lexicon, hidden)):
        posts_so_far.update(drug for post in posts for drug in named[post])
        for rank, one in enumerate(shown, 1):
            if one.word in hidden:
                found.setdefault(one.word, (posts_so_far[one.word], rank, one.looks_like_drug))
    at_posts, ranks, marked = zip(*found.values(), strict=True)
    row = [len(hidden), len(found), f"{median(at_posts):g}", f"{median(ranks):g}", sum(marked)]
    header = ["Hidden", "Found", "Median posts by then", "Median rank then", "Marked as drug-like"]
    print_table("Emerging drugs", header, [row])

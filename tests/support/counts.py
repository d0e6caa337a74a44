from collections import Counter

from lexnorm_core.counts.tally import Tally


def tally(posts, community=""):
    return Tally({community: Counter(posts)})

from functools import cache

import pytest

from lexnorm_core import Normalizer, Options, RollingCounts


@cache
def _normalizer(profile):
    return Normalizer(Options(profile=profile))


@pytest.fixture(scope="session")
def fix():
    return lambda text, profile="medical": _normalizer(profile).normalize(text).normalized


@pytest.fixture(scope="session")
def normalizer_for():
    return _normalizer


@pytest.fixture
def taught():
    """A spelling normalizer whose counts hold each given word in that many posts."""

    def build(community=None, **posts):
        counts = RollingCounts()
        for word, times in posts.items():
            for number in range(times):
                counts.add(f"day {number} of taking {word}", community)
        return Normalizer(Options(profile="spelling"), counts)

    return build

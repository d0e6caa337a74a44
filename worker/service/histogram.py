"""A Prometheus histogram that takes many values at once. The client's own takes a lock for each."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString


class BulkHistogram(Collector):
    """One thread may observe while another collects."""

    def __init__(self, name: str, meaning: str, bounds: Sequence[float]) -> None:
        self._name = name
        self._meaning = meaning
        self._bounds = np.array([*bounds, np.inf])
        # The two are replaced together, so that a scrape never sees one without the other.
        self._counts_and_sum = (np.zeros(len(self._bounds), np.int64), 0.0)

    def observe(self, values: ArrayLike) -> None:
        flat = np.ravel(values)
        counts, total = self._counts_and_sum
        added = np.bincount(self._bounds.searchsorted(flat), minlength=len(counts))
        self._counts_and_sum = counts + added, total + float(flat.sum())

    def collect(self) -> Iterator[HistogramMetricFamily]:
        counts, total = self._counts_and_sum
        buckets = list(zip(map(floatToGoString, self._bounds), counts.cumsum().tolist(), strict=True))
        yield HistogramMetricFamily(self._name, self._meaning, buckets=buckets, sum_value=total)

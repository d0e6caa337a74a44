"""The public data, with the method that is measured on it."""

from dataclasses import dataclass

from lexnorm_core import Options
from rebuild.data.datasets import Datasets


@dataclass(frozen=True)
class Trial(Datasets):
    method: str = "default"

    def options(self, **others):
        return Options(method=self.method, **others)

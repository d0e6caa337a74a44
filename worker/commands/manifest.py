import json

import click

from lexnorm_core.internal.counts import Counts
from worker.correcting.corrector import Corrector
from worker.options import command
from worker.settings import CorrectorSettings, LearningSettings, PrivacySettings


@command(corrector=CorrectorSettings, privacy=PrivacySettings, window=LearningSettings)
def manifest(corrector: CorrectorSettings, privacy: PrivacySettings, window: LearningSettings) -> None:
    """Print the version, models, settings and word lists that stand behind a record's produced_by.

    Give the options, variables or --config of the run in question.
    """
    described = Corrector(corrector, Counts(), redact=privacy.redact, window=window).pipeline.manifest
    click.echo(json.dumps(described, indent=2))

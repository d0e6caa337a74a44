import json

import click

from lexnorm_core.internal.counts import Counts
from worker.correcting.corrector import Corrector
from worker.options import command
from worker.settings import CorrectorSettings, CountsSettings, LearningSettings, PrivacySettings


@command(source=CountsSettings, corrector=CorrectorSettings, privacy=PrivacySettings, window=LearningSettings)
def manifest(
    source: CountsSettings, corrector: CorrectorSettings, privacy: PrivacySettings, window: LearningSettings
) -> None:
    """Print the version, models, settings and word lists that stand behind a record's produced_by.

    Give the options, variables or --config of the run in question.
    """
    correcting = Corrector(corrector, Counts(), redact=privacy.redact, window=window, counted=source.paths)
    click.echo(json.dumps(correcting.pipeline.manifest, indent=2))

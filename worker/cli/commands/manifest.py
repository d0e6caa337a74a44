import json

import click

from lexnorm_core.counts.table import Counts
from worker.cli.command import command
from worker.correcting.corrector import Corrector
from worker.correcting.run_settings import run_settings
from worker.settings.correcting import CorrectorSettings, CountsSettings, LearningSettings, PrivacySettings
from worker.settings.inputs import FileSettings


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    files=FileSettings,
    privacy=PrivacySettings,
    window=LearningSettings,
)
def manifest(
    source: CountsSettings,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: LearningSettings,
) -> None:
    """Print the version, models, settings and word lists that stand behind a record's produced_by.

    Give the options, variables or --config of the run in question.
    """
    correcting = Corrector(corrector, Counts(), run_settings(privacy, files, source.paths, window))
    click.echo(json.dumps(correcting.pipeline.manifest, indent=2))

"""Rebuilds the shipped models: `python -m rebuild.models DATA [STAGE]...`."""

import logging
import shutil
from multiprocessing import get_context
from pathlib import Path

import click

from rebuild.data.datasets import Datasets
from rebuild.models.stages import STAGES, Rebuild

ROOT = Path(__file__).parents[2]


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("stages", type=click.Choice(list(STAGES)), nargs=-1)
@click.option("--work", type=click.Path(file_okay=False, path_type=Path), default=ROOT / ".cache/models")
def main(data: Path, stages: tuple[str, ...], work: Path) -> None:
    """Run the STAGES, or all. A run that was stopped goes on from what it left in the --work folder."""
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("rebuild").setLevel(logging.INFO)
    work.mkdir(parents=True, exist_ok=True)
    for name, stage in STAGES.items():
        done = work / f"{name}.done"
        if done.exists() or (stages and name not in stages):
            continue
        click.echo(f"Stage: {name}")
        # In a process of its own, a stage loads the models as the stage before it has left them.
        process = get_context("fork").Process(target=stage, args=[Rebuild(Datasets(data), ROOT / "labels", work)])
        process.start()
        process.join()
        if process.exitcode:
            raise click.ClickException(f"the stage {name} failed. Run the command again to go on from there")
        done.touch()
    shutil.rmtree(work)


if __name__ == "__main__":
    main()

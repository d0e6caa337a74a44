"""Defines the `lexnorm` command, and turns expected errors into one-line messages."""

import atexit
import os
import sys
import threading
from typing import Any

import click

from worker.cli.catalog import COMMANDS, load_command
from worker.util.logs import set_up_logging
from worker.util.terminal import printable

# The extra that brings each optional package.
_EXTRAS = {"gensim": "train", "matplotlib": "train", "pyarrow": "parquet", "aws_msk_iam_sasl_signer": "msk"}
_EXTRAS |= dict.fromkeys(("authlib", "cachetools", "fastavro", "httpx", "httpx2"), "registry")
# A thread that has not ended by then never will.
_SECONDS_FOR_THREADS = 5


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return load_command(cmd_name) if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        from lexnorm_core import LexnormError

        try:
            return super().invoke(ctx)
        except LexnormError as error:
            raise click.ClickException(printable(str(error))) from error
        except ModuleNotFoundError as error:
            if (package := (error.name or "").partition(".")[0]) not in _EXTRAS:
                raise
            advice = f'run pip install ".[{_EXTRAS[package]}]" in a checkout'
            raise click.ClickException(f"this needs {package}: {advice}") from error
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(printable(f"{where}{error.strerror or error}")) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="lexnorm")
def lexnorm() -> None:
    """Repair the spelling and slang of health posts, on Kafka or in files.

    Every option is also a LEXNORM_* variable, and a key in the TOML file given with --config.
    """


def main() -> None:
    # The matrices here are tiny: threads would only spin, on cores that the broker client needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    set_up_logging()
    statuses: list[int] = []

    # Registered first, this runs after all other clean-up. It saves the time of freeing the word lists one by one.
    @atexit.register
    def skip_teardown() -> None:
        if statuses:
            _exit_now(*statuses)

    try:
        lexnorm(prog_name="lexnorm")
    except SystemExit as leaving:
        statuses.append(leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None))
        _exit_soon(*statuses)
        raise


def _exit_now(status: int) -> None:
    try:
        sys.stdout.flush()
    except (OSError, ValueError):
        status = status or 1
    os._exit(status)


def _exit_soon(status: int) -> None:
    """Forces the exit if a thread delays it. A Faust app that is stopped during start-up leaves such a thread."""
    if any(not thread.daemon for thread in threading.enumerate() if thread is not threading.main_thread()):
        timer = threading.Timer(_SECONDS_FOR_THREADS, _exit_now, [status])
        timer.daemon = True
        timer.start()

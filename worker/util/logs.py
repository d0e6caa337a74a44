"""Sets up logging to standard error."""

import logging
import sys

# A line that comes this often still shows that the problem goes on.
_QUIET_SECONDS = 10
# Many lines differ only in a number, so their memory needs a bound.
_MAX_REMEMBERED_LINES = 1000


class _RepeatFilter(logging.Filter):
    """Drops a library's repeated lines for a while. The clients log a broker that is down many times a second."""

    def __init__(self) -> None:
        super().__init__()
        self._last_shown: dict[str, float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith(("worker", "lexnorm_core")):
            return True
        line = record.getMessage()
        if record.created - self._last_shown.get(line, 0) < _QUIET_SECONDS:
            return False
        if len(self._last_shown) >= _MAX_REMEMBERED_LINES:
            self._last_shown.clear()
        self._last_shown[line] = record.created
        return True


def set_up_logging() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.addFilter(_RepeatFilter())
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(name)s: %(message)s")

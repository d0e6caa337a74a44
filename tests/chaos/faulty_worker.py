"""`lexnorm` with faults that strike at exact points, and with safeguards that can be taken out.

A fault strikes once, in whichever process removes the file of its name from the folder LEXNORM_FAULTS.
"""

import os
import signal
from pathlib import Path

from lexnorm_core import Normalizer
from lexnorm_core.counts import folding
from worker.cli import main
from worker.service import session
from worker.service.counter import CounterRole

POISON = "explodinator"


def strikes(fault):
    try:
        Path(os.environ["LEXNORM_FAULTS"], fault).unlink()
    except FileNotFoundError:
        return False
    return True


def signal_self(number):
    os.kill(os.getpid(), number)


def install_faults():
    write, finish, confirm, normalize = (
        session.Session._write,
        session.Session._finish,
        CounterRole._confirm,
        Normalizer.normalize,
    )

    def faulty_write(self, outgoing):
        write(self, outgoing)
        for fault, number in (("kill-after-writing", signal.SIGKILL), ("freeze", signal.SIGSTOP)):
            if strikes(fault):
                self._producer.flush(10)
                signal_self(number)

    def faulty_finish(self):
        if strikes("kill-before-commit"):
            signal_self(signal.SIGKILL)
        finish(self)

    async def faulty_confirm(self, sent):
        # After one entry is stored, with others perhaps not, and before the deltas are acknowledged.
        if sent and strikes("kill-in-fold"):
            await sent[0]
            signal_self(signal.SIGKILL)
        await confirm(self, sent)

    def faulty_normalize(self, text, community=None):
        if POISON in text:
            raise ZeroDivisionError(text)
        return normalize(self, text, community)

    session.Session._write, session.Session._finish = faulty_write, faulty_finish
    CounterRole._confirm, Normalizer.normalize = faulty_confirm, faulty_normalize


def remove_transactions():
    real_producer = session.Producer

    class PlainProducer:
        def __init__(self, config):
            self._real = real_producer({name: value for name, value in config.items() if "transaction" not in name})

        def __getattr__(self, name):
            return (lambda *_: None) if "transaction" in name else getattr(self._real, name)

    def commit(self, records, outgoing):
        self._write(outgoing)
        self._producer.flush()
        self._consumer.commit(asynchronous=False)

    session.Producer, session.Session.commit = PlainProducer, commit


if __name__ == "__main__":
    install_faults()
    if os.environ.get("LEXNORM_WITHOUT") == "transactions":
        remove_transactions()
    if os.environ.get("LEXNORM_WITHOUT") == "offset-guard":
        folding.is_folded = lambda *_: False
    main()

"""`lexnorm` with faults that strike at exact points, and with safeguards that can be taken out.

A fault strikes once, in whichever process removes the file of its name from the folder LEXNORM_FAULTS.
"""

import os
import signal
import sys
import threading
import uuid
from pathlib import Path

from lexnorm_core.pipeline.reading import Reader
from worker.cli.main import main
from worker.kafka import transactions
from worker.kafka.transactions import TransactionalWriter
from worker.service.normalizer import batch, session, threads
from worker.service.role_context import RoleContext

POISON = "explodinator"
ROLE = sys.argv[sys.argv.index("--role") + 1]


def strikes(fault):
    try:
        Path(os.environ["LEXNORM_FAULTS"], f"{ROLE}-{fault}").unlink()
    except FileNotFoundError:
        return False
    return True


def signal_self(number):
    """To this thread. One sent to the process lets the thread run on for a moment, and queue its messages."""
    signal.raise_signal(number)


class FaultyProducer(transactions.Producer):
    def commit_transaction(self, *arguments):
        if strikes("kill-before-commit"):
            signal_self(signal.SIGKILL)
        if strikes("hang"):
            threading.Event().wait()
        if strikes("end-thread"):
            raise SystemExit
        super().commit_transaction(*arguments)


def install_faults():
    write = TransactionalWriter._write

    def faulty_write(self, outgoing):
        # A counter may write its position alone, which leaves no entry to go stale.
        if len(outgoing) > 1 and strikes("freeze-before-writing"):
            signal_self(signal.SIGSTOP)
        if len(outgoing) > int(os.environ.get("LEXNORM_MOST_IN_A_TRANSACTION", len(outgoing))):
            raise transactions.WriteError("the transaction has timed out")
        write(self, outgoing)
        for fault, number in (("kill-after-writing", signal.SIGKILL), ("freeze-after-writing", signal.SIGSTOP)):
            if strikes(fault):
                self._producer.flush(10)
                signal_self(number)

    TransactionalWriter._write = faulty_write
    transactions.Producer = FaultyProducer


def install_poison():
    """The field that holds the poison decides whether reading, correcting or writing the post raises."""
    parse = threads.parse_message
    read = Reader.read
    write = batch.normalized_message

    def taste(value):
        if value == POISON:
            raise ZeroDivisionError(value)

    def faulty_parse(*arguments, **options):
        post = parse(*arguments, **options)
        taste(getattr(post, "community", None))
        return post

    def faulty_read(self, requests):
        for request in requests:
            taste(request.text)
        return read(self, requests)

    def faulty_write(post, *arguments):
        taste(post.id)
        return write(post, *arguments)

    threads.parse_message = faulty_parse
    Reader.read = faulty_read
    batch.normalized_message = faulty_write


def remove_transactions():
    class PlainProducer:
        def __init__(self, config):
            self._real = FaultyProducer({name: value for name, value in config.items() if "transaction" not in name})

        def __getattr__(self, name):
            return (lambda *_: None) if "transaction" in name else getattr(self._real, name)

    def commit(self, records, outgoing):
        self.writer._write(outgoing)
        self.writer._producer.flush()
        self.consumer._consumer.commit(asynchronous=False)

    transactions.Producer = PlainProducer
    session.Session.commit = commit


def remove_fencing():
    writer = RoleContext.writer
    RoleContext.writer = lambda self, name, limits: writer(self, f"{name}-{uuid.uuid4()}", limits)


def remove_retraction():
    batch.retractions_of_post = lambda _: []


def remove_closing():
    kept = []
    TransactionalWriter.close = lambda self: kept.append(self)


if __name__ == "__main__":
    install_faults()
    install_poison()
    removals = {
        ("normalizer", "transactions"): remove_transactions,
        ("normalizer", "retraction"): remove_retraction,
        ("normalizer", "closing"): remove_closing,
        ("counter", "fencing"): remove_fencing,
    }
    if remove := removals.get((ROLE, os.environ.get("LEXNORM_WITHOUT"))):
        remove()
    main()

import time

import pytest

from worker.kafka import connection
from worker.kafka.oauth import Token, TokenSource
from worker.kafka.settings import BrokerSettings
from worker.settings.declaring import Secret


@pytest.mark.parametrize(("seconds_left", "seconds_told"), [(300, 300), (3, 3), (-10, 5)])
def test_a_client_is_told_the_true_expiry_unless_it_has_passed(monkeypatch, seconds_left, seconds_told):
    monkeypatch.setattr(time, "time", lambda: 1000.0)
    source = TokenSource(lambda: Token(Secret("t"), 1000.0 + seconds_left))
    monkeypatch.setattr(connection, "token_source", lambda _: source)
    assert connection._token_callback(BrokerSettings())("")[:2] == ("t", 1000.0 + seconds_told)

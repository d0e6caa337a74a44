import time

import pytest

from worker.kafka.tokens import Token, TokenSource, TokenUnavailableError
from worker.options import Secret


def test_the_clients_that_waited_for_a_failed_request_do_not_each_make_another(monkeypatch):
    now, is_up, requests = 0, True, []
    monkeypatch.setattr(time, "time", lambda: now)

    def fetch():
        requests.append(now)
        if not is_up:
            raise TokenUnavailableError("no answer")
        return Token(Secret("token"), now + 100)

    source = TokenSource(fetch)
    first = source.token()
    now, is_up = 60, False
    assert [source.token() for _ in range(3)] == [first] * 3
    now = 101
    for _ in range(3):
        with pytest.raises(TokenUnavailableError, match="no answer"):
            source.token()
    now, is_up = 104, True
    assert source.token().expires_at == 204
    assert requests == [0, 60, 101, 104]

import time
from urllib.parse import parse_qs

import pytest

from tests.support.http_mock import json_server
from worker.kafka import oauth as tokens
from worker.kafka.oauth import Token, TokenSource, TokenUnavailableError
from worker.settings.declaring import Secret
from worker.util.times import format_time


def test_the_clients_that_waited_for_a_failed_request_do_not_each_make_another(monkeypatch):
    now = 0
    is_up = True
    requests = []
    monkeypatch.setattr(time, "time", lambda: now)

    def fetch():
        requests.append(now)
        if not is_up:
            raise TokenUnavailableError("no answer")
        return Token(Secret("token"), now + 100)

    source = TokenSource(fetch)
    first = source.token()
    now = 60
    is_up = False
    assert [source.token() for _ in range(3)] == [first] * 3
    now = 101
    for _ in range(3):
        with pytest.raises(TokenUnavailableError, match="no answer"):
            source.token()
    now = 104
    is_up = True
    assert source.token().expires_at == 204
    assert requests == [0, 60, 101, 104]


def test_every_msk_token_of_a_pod_is_signed_under_one_session_name(monkeypatch, write):
    names = []
    now = time.time()

    def sts(_, __, body):
        names.append(parse_qs(body)["RoleSessionName"][0])
        keys = "<AccessKeyId>a</AccessKeyId><SecretAccessKey>b</SecretAccessKey><SessionToken>c</SessionToken>"
        # So soon that each token needs new credentials.
        expiry = f"<Expiration>{format_time(now + 300)}</Expiration>"
        tag = "AssumeRoleWithWebIdentityResult"
        result = f"<{tag}><Credentials>{keys}{expiry}</Credentials></{tag}>"
        return 200, f"<Response>{result}</Response>".encode()

    with json_server(sts) as url:
        settings = {"ENDPOINT_URL_STS": url, "ROLE_ARN": "arn:aws:iam::123456789012:role/lexnorm"}
        settings |= {"WEB_IDENTITY_TOKEN_FILE": write("token", "a.b.c"), "EC2_METADATA_DISABLED": "true"}
        for name, value in settings.items():
            monkeypatch.setenv(f"AWS_{name}", str(value))
        tokens._aws_login.cache_clear()
        for _ in range(2):
            assert tokens._from_aws("eu-west-1").expires_at > now
            time.sleep(1.1)  # A new session's name has the second in it.
        tokens._aws_login.cache_clear()
    assert len(names) > 1
    assert len(set(names)) == 1

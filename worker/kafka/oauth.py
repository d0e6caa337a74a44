"""Fetches and renews OAUTHBEARER tokens. All clients of a process share one source."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple
from urllib.parse import quote_plus

from lexnorm_core import LexnormError
from worker.kafka.settings import BrokerSettings
from worker.settings.declaring import Secret

log = logging.getLogger(__name__)

# Every client waits for the token meanwhile, so this is below the default session timeout.
_REQUEST_SECONDS = 10
# Seconds. It applies when the server does not say how long a token lasts.
_DEFAULT_LIFETIME = 300
# Clients that waited on a failed request share its result. Otherwise each would wait for its own timeout.
_PAUSE_AFTER_FAILURE = 2


class Token(NamedTuple):
    value: Secret
    expires_at: float


class TokenUnavailableError(Exception):
    """The token server gave no token, but a retry may work. Rejected credentials raise `LexnormError` instead."""


class TokenSource:
    """Caches a token for several threads, and renews it before it expires."""

    def __init__(self, fetch: Callable[[], Token]) -> None:
        self._fetch = fetch
        self._lock = threading.Lock()
        self._token: Token | None = None
        self._renew_at = 0.0
        self._failure: str | None = None

    def token(self) -> Token:
        """Returns a valid token. Raises `TokenUnavailableError` if it has expired and could not be renewed.

        The token is renewed at half its lifetime, because the broker closes a connection whose token expires.
        """
        with self._lock:
            if self._token is None:
                self._token = self._fresh()
            elif time.time() >= self._renew_at:
                self._renew()
            if self._failure and time.time() >= self._token.expires_at:
                raise TokenUnavailableError(self._failure)
            return self._token

    def _renew(self) -> None:
        try:
            self._token = self._fresh()
        except (LexnormError, TokenUnavailableError) as error:
            # These settings have worked before, so even a rejection may be temporary.
            self._failure = str(error)
            self._renew_at = time.time() + _PAUSE_AFTER_FAILURE
            log.warning("Could not renew the token yet: %s.", error)

    def _fresh(self) -> Token:
        token = self._fetch()
        self._failure = None
        self._renew_at = (time.time() + token.expires_at) / 2
        return token


def token_source(settings: BrokerSettings) -> TokenSource:
    if settings.msk_region:
        return _shared_source(_from_aws, settings.msk_region)
    return _shared_source(
        _from_oidc,
        settings.oauth_token_url,
        settings.oauth_client_id,
        settings.oauth_client_secret,
        settings.oauth_scope,
    )


def extensions(settings: BrokerSettings) -> dict[str, str]:
    """Returns the SASL extensions in `--oauth-extensions`."""
    pairs = (pair.partition("=") for pair in (settings.oauth_extensions or "").split(",") if pair.strip())
    return {name.strip(): value.strip() for name, _, value in pairs}


@cache
def _shared_source(fetch: Callable[..., Token], *arguments: object) -> TokenSource:
    return TokenSource(partial(fetch, *arguments))


def _from_oidc(url: str, client_id: str, client_secret: Secret, scope: str | None) -> Token:
    import requests

    form = {"grant_type": "client_credentials"}
    if scope:
        form["scope"] = scope
    login = quote_plus(client_id), quote_plus(client_secret.reveal())
    try:
        answer = requests.post(url, form, auth=login, timeout=_REQUEST_SECONDS, allow_redirects=False)
    except (requests.exceptions.SSLError, ValueError) as error:
        raise LexnormError(f"--oauth-token-url cannot be used ({type(error).__name__})") from None
    except requests.RequestException as error:
        raise TokenUnavailableError(f"the token server does not answer ({type(error).__name__})") from None
    if answer.status_code >= 500 or answer.status_code == 429:
        raise TokenUnavailableError(f"the token server answered {answer.status_code}")
    try:
        fields = answer.json()
        return Token(Secret(fields["access_token"]), time.time() + float(fields.get("expires_in", _DEFAULT_LIFETIME)))
    except (ValueError, KeyError, TypeError):
        raise LexnormError(f"the token server gave {client_id} no token (status {answer.status_code})") from None


def _from_aws(region: str) -> Token:
    from aws_msk_iam_sasl_signer import MSKAuthTokenProvider

    try:
        value, expires_at_ms = MSKAuthTokenProvider.generate_auth_token_from_credentials_provider(region, _aws_login())
    except Exception as error:  # The signer passes on whatever its many sources of credentials raise.
        raise LexnormError(
            f"no MSK token could be signed: check the AWS credentials ({type(error).__name__})"
        ) from None
    return Token(Secret(value), expires_at_ms / 1000)


@cache
def _aws_login() -> Any:
    """Keeps one AWS session. Each new one takes a role under a new name, which MSK refuses on an open connection."""
    from botocore.credentials import CredentialProvider
    from botocore.session import Session

    session = Session()

    class Provider(CredentialProvider):  # type: ignore[misc]
        def load(self) -> Any:
            return session.get_credentials().get_frozen_credentials()

    return Provider()

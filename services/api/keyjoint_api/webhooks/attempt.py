"""One POST to a listener, and how long to wait if it fails."""

import asyncio
import random
import time
from dataclasses import dataclass
from http import HTTPStatus

import httpx

from keyjoint import InputError, __version__
from keyjoint_api.settings import ApiSettings
from keyjoint_api.webhooks.addresses import require_allowed
from keyjoint_api.webhooks.signing import signed_headers
from keyjoint_client.retry_after import seconds_to_wait
from keyjoint_store.deliveries import Delivery

LONGEST_PAUSE = 4 * 3600
_JITTER = 0.2


@dataclass(frozen=True)
class Failure:
    cause: str
    is_final: bool = False
    retry_after: float = 0

    def pause_after(self, attempts: int) -> float:
        """One second, then twice as long each time. The jitter parts messages that failed together."""
        backoff = 2 ** min(attempts - 1, 20) * random.uniform(1, 1 + _JITTER)
        return min(max(backoff, self.retry_after), LONGEST_PAUSE)


def new_transport() -> httpx.AsyncHTTPTransport:
    """Unlike a client, a bare transport follows no redirect, keeps no cookie and ignores HTTP_PROXY."""
    return httpx.AsyncHTTPTransport(limits=httpx.Limits(max_connections=None, max_keepalive_connections=0))


async def post(transport: httpx.AsyncHTTPTransport, settings: ApiSettings, delivery: Delivery) -> Failure | None:
    """None if the listener took it. Its answer's body is never read, and none of its words are kept."""
    assert delivery.body is not None
    try:
        require_allowed(delivery.url, settings.allowed_callbacks)  # the list may have changed since the submission
    except InputError as error:
        return Failure(str(error))
    body = delivery.body.encode()
    headers = {"Content-Type": "application/json", "User-Agent": f"keyjoint/{__version__}"}
    headers |= signed_headers(settings.webhook_keys, delivery.id, int(time.time()), body)
    request = httpx.Request("POST", delivery.url, headers=headers, content=body)
    try:
        # For the whole exchange: a limit on each read would let a listener that drips its answer hold on for ever.
        async with asyncio.timeout(settings.webhook_timeout_seconds):
            answer = await transport.handle_async_request(request)
            await answer.aclose()
    except TimeoutError:
        return Failure(f"the listener did not answer within {settings.webhook_timeout_seconds:g} s")
    except httpx.ConnectError as error:
        return Failure(f"the listener cannot be reached: {error}")
    except (httpx.TransportError, OSError):
        return Failure("the listener broke off, or did not answer in HTTP")
    if answer.is_success:
        return None
    cause = f"the listener answered {answer.status_code}" + (
        ", and redirects are not followed" if answer.is_redirect else ""
    )
    return Failure(cause, answer.status_code == HTTPStatus.GONE, seconds_to_wait(answer.headers) or 0)

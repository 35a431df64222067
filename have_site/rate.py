"""Apply rate limits to each sender's posts, and to anonymous requests from each IP address."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

_WINDOW_SECONDS = 60


class RateLimiter:
    """Count each sender's requests in a fixed window of one minute.

    All counts are cleared when the window ends, which bounds the memory used.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._counts: Counter[int] = Counter()
        self._window_end = -math.inf

    def wait(self, sender: Hashable, most: int, now: float) -> int:
        """Count a request, and return the seconds to wait before a retry, or 0 if allowed.

        `most` is the limit for each minute, where 0 means no limit.
        """
        key = hash(sender)  # Neither a secret nor a long header is kept.
        with self._lock:
            if now >= self._window_end:
                self._counts.clear()
                self._window_end = now + _WINDOW_SECONDS
            self._counts[key] += 1
            return math.ceil(self._window_end - now) if 0 < most < self._counts[key] else 0


class RateMiddleware(MiddlewareMixin):
    """Respond with 429 and Retry-After to a request that exceeds a rate limit."""

    def __init__(self, get_response: Callable[[HttpRequest], Any]) -> None:
        super().__init__(get_response)
        self._limiter = RateLimiter()

    def process_view(
        self, request: HttpRequest, view: object, args: object, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        for sender, most in _list_rate_limits(request, view, kwargs.get("token")):
            if seconds := self._limiter.wait(sender, most, time.monotonic()):
                return _build_429_response(request, most, seconds)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """Count a request whose token was refused as an anonymous one from its address.

        This is done afterwards, so that a flood does not shut out good tokens at the same address.
        """
        if response.status_code == HTTPStatus.UNAUTHORIZED and _get_api_token(request):
            sender, most = ("address", _get_client_ip(request)), settings.ANONYMOUS_PER_MINUTE
            if seconds := self._limiter.wait(sender, most, time.monotonic()):
                return _build_429_response(request, most, seconds)
        return response


def _list_rate_limits(
    request: HttpRequest, view: object, link: str | None
) -> Iterator[tuple[Hashable, int]]:
    """Yield the sender's key and the requests allowed a minute, for each limit that applies."""
    token = _get_api_token(request)
    is_public = not getattr(view, "login_required", True)
    if is_public and not token and not request.user.is_authenticated:
        yield ("address", _get_client_ip(request)), settings.ANONYMOUS_PER_MINUTE
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    if secret := link or token:
        yield ("secret", secret), settings.POSTS_PER_MINUTE
    elif request.user.is_authenticated:
        yield ("user", request.user.pk), settings.POSTS_PER_MINUTE


def _get_api_token(request: HttpRequest) -> str:
    words = request.headers.get("Authorization", "").split() if _is_api_request(request) else []
    return "".join(words[1:2])


def _get_client_ip(request: HttpRequest) -> str:
    """Return the client's IP address as the outermost trusted proxy saw it.

    The client may have forged any earlier entry of X-Forwarded-For.
    """
    proxies = settings.ALLAUTH_TRUSTED_PROXY_COUNT
    forwarded = request.headers.get("X-Forwarded-For", "").replace(",", " ").split()
    if 0 < proxies <= len(forwarded):
        return forwarded[-proxies]
    return str(request.META.get("REMOTE_ADDR", ""))


def _is_api_request(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _build_429_response(request: HttpRequest, most: int, seconds: int) -> HttpResponse:
    detail = _(
        "The limit is %(most)s requests a minute, so this one was not taken. "
        "Send it again in %(seconds)s s."
    ) % {"most": f"{most:,}", "seconds": seconds}
    response = (
        JsonResponse({"detail": detail}, status=429)
        if _is_api_request(request)
        else render(request, "429.html", {"detail": detail}, status=429)
    )
    response["Retry-After"] = seconds
    return response


# This released name is kept for programs that import it.
Tally = RateLimiter

"""Serve static files, and let every other request pass without a change of thread."""

from collections.abc import Callable

from asgiref.sync import async_to_sync, sync_to_async
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from servestatic.middleware import ServeStaticMiddleware  # type: ignore[import-untyped]

View = Callable[[HttpRequest], HttpResponseBase]


def serve_static_files(get_response: View) -> View:
    """Return middleware that calls ServeStatic's, which is async, only for the static folder."""
    serve_file: View = async_to_sync(ServeStaticMiddleware(sync_to_async(get_response)))

    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_static = request.path_info.startswith(settings.STATIC_URL)
        return serve_file(request) if is_static else get_response(request)

    return middleware

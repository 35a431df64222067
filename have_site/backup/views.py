"""Let a site admin download a backup, once they have confirmed who they are."""

import logging
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack
from typing import cast

from allauth.account.adapter import get_adapter
from asgiref.sync import sync_to_async
from django.conf import settings
from django.contrib import admin, messages
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.models import User
from facilities.access import require_site_admin
from have_site.signin.confirmation import is_confirmed
from have_site.signin.views import allow_provider_redirect

from .archive import BackupError
from .dump import write_backup_to
from .log import find_last_backup_time, record_backup

logger = logging.getLogger(__name__)


class StreamedFileResponse(FileResponse):
    """Send a file a block at a time. Under ASGI, Django's own reads all of it into memory first."""

    block_size = 256 * 1024

    async def __aiter__(self) -> AsyncIterator[bytes]:
        blocks = cast(Iterator[bytes], self.streaming_content)
        read_block = sync_to_async(lambda: next(blocks, b""))
        while block := await read_block():
            yield block


@never_cache
@require_http_methods(["GET", "POST"])
@allow_provider_redirect
def backup(request: HttpRequest) -> HttpResponseBase:
    """Show the backup page, and answer its form with a backup."""
    require_site_admin(request.user)
    if request.method == "GET":
        return _render_page(request)
    if not is_confirmed(request):
        messages.warning(request, _("Confirm that it is you, and then download the backup."))
        return redirect("backup")
    try:
        return _build_download(cast(User, request.user))
    except (BackupError, OSError) as error:
        logger.exception("A backup could not be made.")
        messages.error(request, _("The backup could not be made: %(error)s") % {"error": error})
        return redirect("backup")


def _render_page(request: HttpRequest) -> HttpResponseBase:
    context = {
        "title": _("Backup"),
        "last_backup": find_last_backup_time(),
        "is_confirmed": is_confirmed(request),
        "methods": get_adapter().get_reauthentication_methods(request.user),
        "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
    }
    return render(request, "admin/backup.html", admin.site.each_context(request) | context)


def _build_download(user: User) -> FileResponse:
    """Write a backup to a temporary file, audit it, and return a response that sends the file.

    A slow download then holds no transaction open, and a failure never arrives as half a file.
    """
    now = timezone.localtime()
    with ExitStack() as cleanup:
        # The system's temporary folder may be in memory.
        file = cleanup.enter_context(tempfile.TemporaryFile(dir=settings.DATA_DIR))
        write_backup_to(file, now)
        file.seek(0)
        record_backup(downloaded_by=user)
        cleanup.pop_all()  # The response closes the file, which deletes it.
    name = f"haveboard-{now:%Y-%m-%d-%H%M}.backup"
    return StreamedFileResponse(
        file, as_attachment=True, filename=name, content_type="application/octet-stream"
    )

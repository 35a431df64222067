"""Serve the upload pages: choose a file, preview it, import it and read the receipt."""

from collections.abc import Collection
from typing import cast
from urllib.parse import urlencode
from uuid import UUID

import msgspec
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.models import Role, User
from facilities.access import Reach, reach_of
from reports.editor.edits import build_download, find_expanded
from reports.intake import Receipt
from reports.models import Document, Source, Upload

from .forms import ChoicesForm, UploadForm
from .review import build_review
from .staging import import_upload, is_importing, read_upload, stage_upload

FACILITIES_LINKED = 20


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest, slug: str | None = None) -> HttpResponse:
    """Take a file from a reporter, stage it, and redirect to its preview."""
    reach = reach_of(request.user, Role.REPORTER)
    facility = get_object_or_404(reach.facilities(), slug=slug) if slug else None
    if not reach:
        raise PermissionDenied
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file, source = form.cleaned_data["file"], Source.of(cast(User, request.user))
        staged = stage_upload(file.read(), file.name, source, timezone.now(), facility)
        if request.accepts("text/html"):
            return redirect(staged)
        # A script would follow a redirect itself, and the file would be read twice.
        return HttpResponse(status=201, headers={"Location": staged.get_absolute_url()})
    context = {"form": form, "facility": facility}
    return render(request, "upload/upload.html", context, status=400 if form.is_bound else 200)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def review(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Show the user's own upload as a preview, an import in progress or a receipt."""
    reach, now = reach_of(request.user, Role.REPORTER), timezone.now()
    if not reach:
        raise PermissionDenied
    own = Upload.objects.filter(source__user=cast(User, request.user), expires_at__gt=now)
    upload = own.select_related("source__user", "facility").filter(pk=pk).first()
    if upload is None:
        return render(request, "upload/gone.html", status=404)
    if upload.receipt is not None:
        return _render_receipt(request, upload)
    if is_importing(upload, now):
        response = render(request, "upload/importing.html", {"upload": upload})
        response["Refresh"] = "2"
        return response
    if request.method == "POST":
        return _process_review_post(request, upload, reach)
    return _render_preview(request, upload, reach)


def _render_preview(
    request: HttpRequest, upload: Upload, reach: Reach, problems: Collection[object] = ()
) -> HttpResponse:
    context = {
        "upload": upload,
        "form": ChoicesForm(upload, reach),
        "review": build_review(upload, timezone.now(), request.GET.getlist("whole")),
        "problems": problems,
    }
    return render(request, "upload/review.html", context, status=400 if problems else 200)


def _render_receipt(request: HttpRequest, upload: Upload) -> HttpResponse:
    # A file that says nothing new is not kept, but an earlier copy of it may have been.
    copies = Document.objects.filter(source=upload.source, digest=upload.digest)
    document = copies.defer("compressed").order_by("pk").last()
    receipt = msgspec.convert(upload.receipt, Receipt)
    context = {
        "upload": upload,
        "receipt": receipt,
        "keeps_old_facts": receipt.has("fact-kept"),
        "leaves_out_contacts": receipt.has("facts-differ") and not receipt.has("fact-kept"),
        "changes_facts": receipt.has("fact-changed"),
    }
    if document:
        facilities = reach_of(request.user).facilities().open()
        added = facilities.filter(created_at=document.received_at)
        reported = facilities.filter(pk__in=document.reports.values("facility"))
        is_roster = added.exists() or receipt.has("fact-changed")
        context |= {
            "document": document,
            "offers_onboarding": is_roster and bool(reach_of(request.user, Role.ADMIN)),
            "unlisted": max(receipt.accepted - (added | reported).count(), 0),
            "added": Paginator(added, FACILITIES_LINKED).page(1),
            "updated": Paginator(reported.exclude(pk__in=added), FACILITIES_LINKED).page(1),
        }
    return render(request, "upload/receipt.html", context)


def _process_review_post(request: HttpRequest, upload: Upload, reach: Reach) -> HttpResponse:
    """Cancel the upload, or save its choices. Import it only if they are as previewed."""
    step = request.POST.get("step")
    if step == "cancel":
        upload.delete()
        messages.info(request, _("The upload was cancelled. Nothing was imported."))
        return redirect("upload")
    form = ChoicesForm(upload, reach, request.POST, request.FILES)
    if not form.is_valid():
        problems = [problem for errors in form.errors.values() for problem in errors]
        return _render_preview(request, upload, reach, problems)
    has_changed = form.save()
    if step == "download" and (layout := read_upload(upload).layout):
        return build_download(layout)
    if expanded := find_expanded(request.POST):
        query = urlencode({"whole": expanded}, doseq=True)
        return redirect(f"{upload.get_absolute_url()}?{query}#{expanded[0]}")
    if step == "import" and has_changed:
        messages.info(request, _("Your choices changed the preview. Check it, then import."))
    elif step == "import":
        import_upload(upload, timezone.now())
    return redirect(upload)

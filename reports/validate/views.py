"""Serve the page that validates a file."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from reports.formats.decoding import GZIP
from reports.formats.validation import validate
from reports.site_reading import read_document

from .excerpts import build_excerpts
from .wording import describe_import_outcome, verdict_headline

MAX_MEGABYTES = 2
"""Checking is far slower than reading, and shares the server with the board."""


class CheckForm(forms.Form):
    file = forms.FileField(label=_("Choose a file"), required=False, allow_empty_file=True)
    text = forms.CharField(
        label=_("Or paste its text"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false", "autocapitalize": "off"}),
    )

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        file, text = self.cleaned_data["file"], self.cleaned_data["text"]
        if not file and not text.strip():
            raise forms.ValidationError(_("Choose a file, or paste its text."))
        max_bytes = MAX_MEGABYTES * 2**20
        data = file.read(max_bytes + 1) if file else text.encode()
        if len(data) > max_bytes or data.startswith(GZIP):
            message = _(
                "This page checks uncompressed files of up to %(size)s MB. "
                "Unpack it, or check a part of it."
            )
            raise forms.ValidationError(message, params={"size": MAX_MEGABYTES})
        return {"data": data, "name": file.name if file else _("Pasted text")}


@require_http_methods(["GET", "HEAD", "POST"])
def check_file(request: HttpRequest) -> HttpResponse:
    """Validate an uploaded or pasted file and show the findings. Nothing is stored."""
    form = CheckForm(request.POST, request.FILES) if request.method == "POST" else CheckForm()
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        verdict = validate(form.cleaned_data["data"], reader=read_document)
        context |= {
            "name": form.cleaned_data["name"],
            "verdict": verdict,
            "headline": verdict_headline(verdict),
            "import_outcome": describe_import_outcome(verdict),
            "excerpts": build_excerpts(verdict),
        }
    return render(request, "validate/validate.html", context, status=400 if form.errors else 200)

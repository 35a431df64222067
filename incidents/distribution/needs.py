"""Translate a service's name into what a facility must offer."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from reports.formats.spelling import normalise_key
from reports.formats.vocabulary import FAMILIES, TERMS
from reports.status.eligibility import Needs
from reports.status.rules import ALIASES, service_of_beds

_SERVICE_ALIASES = {
    "burns": "burn",
    "pediatric": "pediatrics",
    "paediatric": "pediatrics",
    "paediatrics": "pediatrics",
    "stemi": "cardiology.stemi",
}
_COUNTED_IN_BEDS = (
    *("beds.burn", "beds.pediatrics", "beds.operating_rooms"),
    *("beds.adult_icu", "beds.pediatric_icu", "beds.neonatal_icu"),
)
"""A casualty who needs the service of one of these takes a bed."""
_BEDS_OF_SERVICE = {service_of_beds(beds): beds for beds in _COUNTED_IN_BEDS}


def needs_of(service: str) -> Needs:
    """Return what a facility must offer for the service, or raise `ValidationError`.

    A service with a type of bed is requested by its beds, and `assess` then checks both.
    """
    if not service:
        return Needs()
    if service in TERMS and TERMS[service].family == "trauma":
        return Needs(service)
    code = service.removeprefix("service.").removeprefix("beds.")
    code = _SERVICE_ALIASES.get(code.lower(), code)
    key = normalise_key(f"service.{code}")
    family, dot, _rest = code.partition(".")
    if not key or "," in code or (dot and family in FAMILIES):
        raise ValidationError(_("Use one code, such as %(code)s.") % {"code": "burn_unit"})
    key = ALIASES.get(key, key)
    beds = _BEDS_OF_SERVICE.get(key, key.replace("service.", "beds.", 1))
    names_beds = service.startswith("beds.") or (beds in TERMS and key not in TERMS)
    return Needs(beds=beds) if key in _BEDS_OF_SERVICE or names_beds else Needs(key)

"""A report link is a signed URL that opens one facility's page or form, without a password."""

from .issuing import issue_link, revoke_link

__all__ = ["issue_link", "revoke_link"]

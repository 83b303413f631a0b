import logging

from django.conf import settings
from django.core.mail import send_mail

logger = logging.getLogger(__name__)


def mail(*, to: str, subject: str, body: str) -> bool:
    """Mail is a convenience: the same link is always on a page. Returns whether it went."""
    if not (settings.SENDS_MAIL and to):
        return False
    try:
        return bool(send_mail(" ".join(subject.split()), body, None, [to]))
    except (OSError, ValueError) as error:
        logger.warning("Mail could not be sent: %s", error)
        return False

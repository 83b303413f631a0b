"""The links by which a panel's members arrive, and by which they are sent back."""

import hashlib
import hmac
import unicodedata
from typing import NamedTuple
from urllib.parse import parse_qs, quote, urlsplit, urlunsplit

from fieldwork.protocol.details import LONGEST_RESPONDENT_CODE
from fieldwork.protocol.schema import Online, Protocol

# Each is also the name of its link in `[online]`.
COMPLETE = "complete"
SCREENED_OUT = "screened_out"
QUOTA_FULL = "quota_full"
FAILED = "failed"
OUTCOMES = {
    COMPLETE: "Complete",
    SCREENED_OUT: "Screened out",
    QUOTA_FULL: "Quota full",
    FAILED: "Failed a check",
}
ID = "{id}"
TO_FILL_IN = "YOUR_"  # begins what a starting point leaves to the study


class Panel(NamedTuple):
    name: str
    id: str
    links: dict[str, str]  # by outcome


_DYNATA = "https://dkr1.ssisurveys.com/projects/end?psid={id}&rst="
_CINT = "https://samplicio.us/s/ClientCallBack.aspx?RID={id}&RIS="
_PROLIFIC = "https://app.prolific.com/submissions/complete?cc="

# Starting points. They are from the public code of others who connect to these panels, not from the panels' manuals.
PANELS = {
    "dynata": Panel(
        "Dynata",
        "psid",
        {
            COMPLETE: _DYNATA + "1",
            SCREENED_OUT: _DYNATA + "2",
            QUOTA_FULL: _DYNATA + "3",
            FAILED: _DYNATA + "2",
        },
    ),
    "cint": Panel(
        "Cint",
        "RID",
        {COMPLETE: _CINT + "10", SCREENED_OUT: _CINT + "20", QUOTA_FULL: _CINT + "40", FAILED: _CINT + "30"},
    ),
    "bilendi": Panel(
        "Bilendi",
        "m",
        {outcome: f"https://{TO_FILL_IN}{outcome.upper()}_LINK?m={ID}" for outcome in OUTCOMES},
    ),
    "prolific": Panel(
        "Prolific",
        "PROLIFIC_PID",
        {outcome: f"{_PROLIFIC}{TO_FILL_IN}{outcome.upper()}_CODE" for outcome in OUTCOMES},
    ),
}


class BrokenLink(Exception):
    """The link by which someone came lacks a usable id, or the panel's signature."""


def link_problem(link: str) -> str:
    """Why it cannot be a return link. Empty if it can."""
    if any(character.isspace() or character == "\\" or not character.isprintable() for character in link):
        return "a link has no spaces or backslashes"
    if TO_FILL_IN in link:
        return f"replace the part that begins with {TO_FILL_IN} by what the panel gave you"
    try:
        parts = urlsplit(link)
    except ValueError:
        return "this is not a web address"
    if parts.scheme not in ("https", "http") or not parts.hostname:
        return "give a whole address, which begins with https://"
    if "{" in parts.netloc:
        return f"{ID} cannot be in the name of the site, or the respondent would choose where the link goes"
    if set("{}") & set(link.replace(ID, "")):
        return f"the only placeholder is {ID}"
    if parts.username is not None:
        return "the name of the site cannot have an @ in it"
    return ""


def _signature(online: Online, path_and_query: str) -> str:
    return hmac.new(online.signing_key.encode(), path_and_query.encode(), hashlib.sha256).hexdigest()


def return_link(online: Online, outcome: str, panel_id: str) -> str:
    """Empty where the study has none for that outcome."""
    link: str = getattr(online, outcome).replace(ID, quote(panel_id, safe=""))
    if not (link and online.signing_key):
        return link
    parts = urlsplit(link)
    query = "&".join(filter(None, [parts.query, f"_k={online.signing_key_id}"]))
    signature = _signature(online, f"{parts.path or '/'}?{query}")
    return urlunsplit(parts._replace(query=f"{query}&_s={signature}"))


def id_in(online: Online, path: str, query: str) -> str:
    """From the link by which someone came. Empty for an open link."""
    if not online.id:
        return ""
    if online.signed_entry:
        signed, _, signature = query.rpartition("&_s=")
        if not hmac.compare_digest(
            signature.lower().encode(), _signature(online, f"{path}?{signed}").encode()
        ):
            raise BrokenLink
    given = {
        text.strip()
        for name, texts in parse_qs(query).items()
        if name.lower() == online.id.lower()
        for text in texts
    }
    if len(given) != 1:
        raise BrokenLink
    (panel_id,) = given
    if not _is_an_id(panel_id):
        raise BrokenLink
    return panel_id


def _is_an_id(text: str) -> bool:
    if not 0 < len(text) <= LONGEST_RESPONDENT_CODE:
        return False
    if not text.strip("."):  # in the path of a return link, a browser would read dots as another folder
        return False
    return not any(unicodedata.category(character) in ("Cc", "Cs") for character in text)


def without_secrets(protocol: Protocol) -> Protocol:
    """Whoever has the link for `complete` is paid, so only a study's managers see the links and the key."""
    public = Online(id=protocol.online.id, screen_out=protocol.online.screen_out)
    return protocol.model_copy(update={"online": public})

"""What a trainee reads and watches: the script, as a page or a booklet, and the model interview."""

import tempfile
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from fieldwork.models import Study
from fieldwork.own_language import catalogues_for_the_browser, in_own_language, now_speaking
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.booklet import booklet
from fieldwork.protocol.packs import base_code
from fieldwork.protocol.plan import specimen_plan
from fieldwork.protocol.script import script_for
from fieldwork.protocol.words import Words
from fieldwork.training.respondents import everyones_answers
from fieldwork.web.second_factor_gate import needs_no_second_factor
from fieldwork.web.views.access import EVERY_MEMBER, SignedInRequest, study_view
from groundwork.documents.pdf import NoPangoError, write_pdf
from groundwork.forms import attachment

BOOKLETS_KEPT = 16  # a team in a classroom all ask for the same one


class Variant(NamedTuple):
    """The interview in one language and one arm."""

    language: str
    arm: str
    label: str = ""
    is_current: bool = False


def _asked_for(request: SignedInRequest, study: Study) -> Variant:
    """Otherwise the reader's own language if the study has it, and the first arm with trade-offs."""
    protocol = study.protocol
    own = [code for code in protocol.languages if base_code(code) == base_code(now_speaking().code)]
    languages = [request.GET.get("language", ""), *own, *protocol.languages]
    arms = protocol.interviewed_arms
    if not arms:
        raise Http404  # everyone answers alone, so there is no script
    with_trade_offs = [name for name in arms if protocol.procedure(name).has_ctto]
    wanted_arms = [request.GET.get("arm", ""), *with_trade_offs, *arms]
    return Variant(
        language=next(code for code in languages if code in protocol.languages),
        arm=next((name for name in wanted_arms if name in arms), ""),
    )


def _other_variants(study: Study, shown: Variant) -> list[Variant]:
    """Each differs from the one that is shown in its language or in its arm."""
    protocol = study.protocol
    variants = []
    if len(protocol.languages) > 1:
        for code, language in protocol.languages.items():
            variants.append(Variant(code, shown.arm, language.name, is_current=code == shown.language))
    for arm in filter(None, protocol.interviewed_arms):
        variants.append(Variant(shown.language, arm, arm, is_current=arm == shown.arm))
    return variants


def _script(study: Study, variant: Variant) -> dict[str, object]:
    return {
        "study": study,
        "arm": variant.arm,
        "words": Words(as_met_in(study.protocol, variant.arm), variant.language),
        "booklet": booklet(study.protocol, variant.language, variant.arm),
    }


@needs_no_second_factor
@in_own_language
@study_view(EVERY_MEMBER)
def script(request: SignedInRequest, study: Study) -> HttpResponse:
    variant = _asked_for(request, study)
    context = _script(study, variant) | {"variants": _other_variants(study, variant)}
    return render(request, "training/script_page.html", context)


@lru_cache(maxsize=BOOKLETS_KEPT)
def _booklet(study: Study, variant: Variant, *what_it_is_made_from: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "script.pdf")
        write_pdf(path, "training/booklet.html", _script(study, variant), study.zone)
        return path.read_bytes()


@needs_no_second_factor
@in_own_language
@study_view(EVERY_MEMBER)
def script_booklet(request: SignedInRequest, study: Study) -> HttpResponse:
    variant = _asked_for(request, study)
    version = study.current_version
    try:
        content = _booklet(study, variant, study.slug, study.title, str(version.number), version.content)
    except NoPangoError:
        messages.warning(request, gettext("This server cannot make PDFs. Print this page from your browser."))
        return redirect("script", study.slug)
    name = "-".join(filter(None, ["script", variant.language, variant.arm]))
    return attachment(content, f"{name}.pdf", "application/pdf")


@needs_no_second_factor
@in_own_language
@study_view(EVERY_MEMBER)
def model_interview(request: SignedInRequest, study: Study) -> HttpResponse:
    variant = _asked_for(request, study)
    protocol = study.protocol
    plan = specimen_plan(protocol, variant.arm, "model")
    interview = {
        "plan": plan,
        "script": script_for(protocol, variant.arm),
        "practice": everyones_answers(protocol, plan),
        "training": True,
    }
    model = {"interview": interview, "language": variant.language, "own_language": now_speaking().code}
    return render(
        request, "training/model.html", {"model": model, "own_languages": catalogues_for_the_browser()}
    )

"""The feedback on a training interview, as the trainee's device asks for it."""

from django.http import JsonResponse
from django.views.decorators.http import require_GET

from fieldwork.web.views.access import SignedInRequest
from fieldwork.web.views.api import api_view
from qc.training.feedback import feedback_on


@api_view
@require_GET
def feedback(request: SignedInRequest, slug: str, code: str) -> JsonResponse:
    study = request.user.memberships.get(study__slug=slug, active=True).study
    own_training = study.interviews.started().filter(conducted_by=request.user, training=True)
    return JsonResponse(feedback_on(own_training.get(code=code)))

from django.urls import path

from groundwork.deferred import deferred
from groundwork.forms import takes_up_to
from groundwork.source import MEGABYTE

LARGEST_UPLOAD = 50 * MEGABYTE

urlpatterns = [
    path("data/", deferred("analysis.views.data.data"), name="data"),
    path("data/weights/", deferred("analysis.views.weights.weights"), name="weights"),
    path("protocol/waves/", deferred("analysis.views.waves.waves"), name="waves"),
    path("protocol/waves/<int:job_id>/start/", deferred("analysis.views.waves.start"), name="start_wave"),
    path("models/", deferred("analysis.views.fits.models"), name="models"),
    path("models/report/", deferred("analysis.views.study_report.study_report"), name="study_report"),
    path("models/<int:job_id>/save/", deferred("analysis.views.fits.save"), name="save_fit"),
    path(
        "value-sets/",
        takes_up_to(LARGEST_UPLOAD)(deferred("analysis.views.value_sets.value_sets")),
        name="value_sets",
    ),
    path(
        "value-sets/<slug:key>/",
        takes_up_to(LARGEST_UPLOAD)(deferred("analysis.views.value_sets.value_set")),
        name="value_set",
    ),
    path(
        "value-sets/<slug:key>/<str:file_name>",
        deferred("analysis.views.value_sets.download"),
        name="value_set_file",
    ),
    path(
        "outcomes/",
        takes_up_to(LARGEST_UPLOAD)(deferred("analysis.views.outcomes.outcomes")),
        name="outcomes",
    ),
    path("outcomes/<int:job_id>/", deferred("analysis.views.outcomes.own_file"), name="own_file"),
    path("outcomes/<int:job_id>/remove/", deferred("analysis.views.outcomes.remove"), name="remove_own_file"),
]

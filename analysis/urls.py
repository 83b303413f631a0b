from django.urls import path

from analysis.views import data, fits, value_sets

urlpatterns = [
    path("data/", data.data, name="data"),
    path("models/", fits.models, name="models"),
    path("models/<int:job_id>/save/", fits.save, name="save_fit"),
    path("value-sets/", value_sets.value_sets, name="value_sets"),
    path("value-sets/<slug:key>/", value_sets.value_set, name="value_set"),
    path("value-sets/<slug:key>/<str:file_name>", value_sets.download, name="value_set_file"),
]

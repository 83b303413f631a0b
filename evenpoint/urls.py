from django.urls import include, path

from evenpoint import manual, views
from qc.urls import for_devices

urlpatterns = [
    path("health", views.health, name="health"),
    path("help/", manual.for_my_role, name="help"),
    path("help/<slug:name>/", manual.page, name="manual"),
    path("", include("fieldwork.web.urls")),
    path("api/studies/<slug:slug>/", include(for_devices)),
    path("studies/<slug:slug>/", include("qc.urls")),
    path("studies/<slug:slug>/", include("analysis.urls")),
]
handler500 = views.server_error

from django.urls import include, path

from evenpoint import views

urlpatterns = [
    path("health", views.health, name="health"),
    path("", include("fieldwork.web.urls")),
    path("studies/<slug:slug>/", include("qc.urls")),
    path("studies/<slug:slug>/", include("analysis.urls")),
]
handler500 = views.server_error

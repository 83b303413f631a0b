from django.urls import path

from analysis.views import data

urlpatterns = [
    path("data/", data.data, name="data"),
]

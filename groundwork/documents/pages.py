"""Pages whose charts follow on their own, since drawing takes longer than all the rest."""

from collections.abc import Callable, Mapping

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from groundwork.documents.charts import Charts, Pictures, drawn


def places_for(charts: Charts) -> Pictures:
    """Stand-ins for the pictures, by which `charts.js` knows where each belongs."""
    places = {}
    for name, parts in charts.items():
        places[name] = [f"{name}/{index}" for index in range(len(parts))]
    return places


def render_with_charts(
    request: HttpRequest, template: str, context: Callable[[], Mapping[str, object]], charts: Charts
) -> HttpResponse:
    """The page leaves room for each chart. `charts.js` then asks the same address for them, with `?charts`."""
    if "charts" in request.GET:
        return JsonResponse(drawn(charts))
    return render(request, template, {**context(), "charts": places_for(charts), "charts_follow": True})

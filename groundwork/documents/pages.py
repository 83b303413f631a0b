"""Pages whose charts follow on their own, since drawing takes longer than all the rest."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from groundwork.documents.charts import Charts, drawn


def render_with_charts(
    request: HttpRequest, template: str, context: Callable[[], dict[str, Any]], charts: Charts
) -> HttpResponse:
    """The page leaves room for each chart. `charts.js` then asks the same address for them, with `?charts`."""
    if "charts" in request.GET:
        return JsonResponse(drawn(charts))
    places = {name: [f"{name}/{place}" for place in range(len(own))] for name, own in charts.items()}
    return render(request, template, context() | {"charts": places, "charts_follow": True})

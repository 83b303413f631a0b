"""Brotli, for a reply that repeats long passages. Gzip looks back only 32 KB, which is less than a study's wording."""

import re

import brotli
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers

# Browsers accept it over HTTPS and from their own machine.
_ACCEPTS_BROTLI = re.compile(r"\bbr\b")
QUALITY = 5  # of 11; the highest are too slow for a request


def compress_if_accepted(request: HttpRequest, response: HttpResponse) -> None:
    """Only for a reply that holds no secret, since its length is not disguised."""
    patch_vary_headers(response, ["Accept-Encoding"])
    if _ACCEPTS_BROTLI.search(request.headers.get("Accept-Encoding", "")):
        response.content = brotli.compress(response.content, quality=QUALITY)
        response["Content-Encoding"] = "br"

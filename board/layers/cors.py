"""Let a map on any other site read the layers (CORS)."""

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

PREFIX = "/layers/"


class LayerCorsMiddleware(MiddlewareMixin):
    """Answer preflights, and open every response under the layers' path to any origin.

    This is middleware so that a map can also read errors that the view did not make, such as 429.
    Any origin is safe, since a layer goes by its address and never by a cookie.
    """

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if request.method != "OPTIONS" or not request.path_info.startswith(PREFIX):
            return None
        headers = {
            "Access-Control-Allow-Methods": "GET, HEAD",
            "Access-Control-Allow-Headers": "*",
            "Access-Control-Max-Age": "7200",
        }
        return HttpResponse(status=204, headers=headers)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if request.path_info.startswith(PREFIX):
            response["Access-Control-Allow-Origin"] = "*"
            response["Access-Control-Expose-Headers"] = "Retry-After"
        return response

"""Paginate every list of the API in the same way."""

from drf_spectacular.utils import OpenApiParameter
from rest_framework.pagination import PageNumberPagination


class ListPagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    page_size_query_description = "Results on a page: 100 unless given, and at most 1,000."
    max_page_size = 1000


PAGE_PARAMETERS = (
    OpenApiParameter("page", int),
    OpenApiParameter("page_size", int, description=ListPagination.page_size_query_description),
)
"""These describe paging in the OpenAPI document, for a view that is not a generic list."""

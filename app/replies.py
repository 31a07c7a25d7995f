"""Answers in plain words, in the language that the request's query names."""

from flask import Response, request

from services.engines.errors import OpilioError
from services.language import Language, language_of, say, speaking

_RETRY_AFTER_S = 2


def asked_language() -> Language:
    return language_of(request.query_string.decode(errors="replace"))


def said(message: str) -> str:
    with speaking(asked_language()):
        return say(message)


def plain(message: str, status: int) -> Response:
    return Response(said(message), status, mimetype="text/plain")


def unavailable(error: OpilioError) -> Response:
    """A 503, for a request that may succeed if it is sent again."""
    response = plain(error.message, 503)
    response.headers["Retry-After"] = str(_RETRY_AFTER_S)
    return response

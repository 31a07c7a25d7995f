"""Answers in plain words, in the language that the request's query names."""

from flask import Response, request

from services.language import Language, language_of, say, speaking


def asked_language() -> Language:
    return language_of(request.query_string.decode(errors="replace"))


def said(message: str) -> str:
    with speaking(asked_language()):
        return say(message)


def plain(message: str, status: int) -> Response:
    return Response(said(message), status, mimetype="text/plain")

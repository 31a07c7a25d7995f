"""Sentences with figures that stand out."""

from dash import html


def strong(text: str) -> str:
    """Marks a figure for `sentence`, wherever a translation puts it."""
    return f"\0{text}\0"


def sentence(*texts: str) -> list[str | html.Strong]:
    parts = " ".join(filter(None, texts)).split("\0")
    return [html.Strong(part) if index % 2 else part for index, part in enumerate(parts)]


def how_to_read(text: str) -> html.P:
    return html.P(text, className="how-to-read")

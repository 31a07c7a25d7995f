"""Plotly's script as the browser gets it. Left as it comes, it would take a third of the first page's time."""

import re
from typing import cast

from flask import Response, request

# Scatter is built in. The script ends by registering some forty more kinds of trace, and these are the first of them.
KINDS_OF_TRACE = ("bar", "box", "heatmap")

_REGISTERED = re.compile(rb"(\.register\(\[(?:[\w$]+\(\),){%d})(?:[\w$]+\(\),?)+\]" % len(KINDS_OF_TRACE))
_COMPILE_AHEAD = b"//# allFunctionsCalledOnLoad\n"  # Chromium then compiles the script on another thread.


def lighten_plotly(response: Response) -> Response:
    """Only `KINDS_OF_TRACE` are set up. A script that registers them in some other way is sent whole."""
    if not (request.path.endswith("/plotly.min.js") and response.status_code == 200):
        return response
    response.set_data(_COMPILE_AHEAD + _REGISTERED.sub(rb"\1]", response.get_data()))
    response.add_etag(overwrite=True)  # Or a browser would keep its copy when Opilio comes to need another kind.
    return cast(Response, response.make_conditional(request))

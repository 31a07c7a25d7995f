"""Serving the dashboard."""

import contextlib
import logging
import select
import signal
import socket
import sys
import threading
import webbrowser

import waitress

from app.factory import create_dashboard
from app.open_files import allow_connections
from app.panels.waiting import MOST_HELD
from app.prefix import url_prefix
from app.routes.data import MOST_REQUEST_BYTES
from app.security.access import Access
from services.catalogue.surveys import open_survey
from services.engines.errors import OpilioError
from services.warm_up import compile_beside, start_warming_up

# Nearly all only wait, for their work's turn or at app/panels/counter.py. Waitress serves requests in order, so a
# room's finds a free thread only if there are more threads than a crowd sends requests at once.
_THREADS = MOST_HELD + 144


def run_server(data: str | None, host: str, port: int, *, open_browser: bool) -> None:
    """Serve until interrupted."""
    access = Access.for_address(host)
    prefix = url_prefix()
    listener = _listen(host, port)
    first_ever = compile_beside()
    survey = open_survey(data)
    dashboard = create_dashboard(survey, chosen=data is not None, access=access, prefix=prefix)
    start_warming_up(survey, first_ever=first_ever)
    server = waitress.create_server(
        dashboard.app.server,
        sockets=[listener],
        threads=_THREADS,
        max_request_body_size=MOST_REQUEST_BYTES,
        connection_limit=allow_connections(),
        asyncore_use_poll=hasattr(select, "poll"),
        clear_untrusted_proxy_headers=False,  # app/security/origins.py reads them, and says why it may.
        ident="Opilio",
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    shown_host = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{shown_host}:{listener.getsockname()[1]}{prefix}/"
    print(f"Opilio is serving {survey.name}{' (simulated tows)' * survey.simulated} at {address}", file=sys.stderr)
    if access.made_up:
        print(
            f"The operator's password is {access.password} until it stops. OPILIO_PASSWORD sets one of your own.",
            file=sys.stderr,
        )
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0].lower()
        raise OpilioError(f"Cannot listen on {host}, port {port}: {cause}. Choose another --port or --host.") from error

"""A stand-in for GitHub, on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

from services.data.dfo.sources import pinned_sources


class Mirror(BaseHTTPRequestHandler):
    """`server.faults` lists, for a file's name, what befalls each request for it in turn."""

    def do_GET(self):
        path, wanted = unquote(urlsplit(self.path).path[1:]), self.headers.get("Range", "")
        name, is_probe = path.rpartition("/")[2], wanted == "bytes=0-0"
        faults = [] if is_probe else self.server.faults.get(name, [])
        fault = faults.pop(0) if faults else None
        self.server.asked += [(name, wanted)] * (not is_probe)
        if path not in self.server.files or isinstance(fault, int):
            self.send_response(fault or 404)
            self.send_header("Retry-After", "0")
            self.end_headers()
            return
        start = int(wanted[6:].partition("-")[0] or 0) * (fault != "ignores the range")
        content = self.server.files[path]()[start : 1 if is_probe else None]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if fault == "silence":
            self.rfile.read(1)  # Until the client gives up.
        else:
            self.wfile.write({"cut": content[: len(content) // 2], "wrong": content[::-1]}.get(fault, content))

    def log_message(self, *_):
        pass


@contextmanager
def mirror(files):
    """`files` gives, for each path, a function that gives its bytes."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.files, server.faults, server.asked = files, {}, []
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def mirror_of(dfo_folder):
    return mirror({one.path: (dfo_folder / one.name).read_bytes for one in pinned_sources() if one.size})

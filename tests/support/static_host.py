"""A plain file server: a sub-path, Moodle's few MIME types, no compression and no caching."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

PREFIX = "/pluginfile.php/7/my%20course/"
TYPES = {
    "html": "text/html",
    "js": "application/x-javascript",
    "css": "text/css",
    "svg": "image/svg+xml",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        host, path = self.server, urlsplit(self.path).path
        name = unquote(path.removeprefix(PREFIX)) or "index.html"
        file = host.folder / name
        found = path.startswith(PREFIX) and file.is_file()
        if host.refuses(name):
            return self.connection.close()
        body = file.read_bytes() if found else b""
        host.sent.append((name if found else f"MISSING {path}", len(body)))
        self.send_response(200 if found else 404)
        self.send_header("Content-Type", TYPES.get(file.suffix[1:], "document/unknown"))
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with contextlib.suppress(ConnectionError):
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def static_host(folder):
    """Its `sent` lists each file with its size. Set `refuses` to cut off some files, or all."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as host:
        host.folder, host.sent, host.refuses = folder, [], lambda name: False
        host.url = f"http://127.0.0.1:{host.server_port}{PREFIX}"
        threading.Thread(target=host.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()

"""Running behind a reverse proxy: a path prefix, and advice when the proxy is set up wrongly."""

from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RequestHandler
from tornado.websocket import WebSocketHandler

from curvlab.hosts import warn


class PrefixedApplication(Application):
    """Some proxies pass the prefix on and others strip it. Both kinds work."""

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> Any:
        if self.wildcard_router.find_handler(request) is None:
            prefix = self.settings["base_url"].rstrip("/")
            request.path, request.uri = f"{prefix}{request.path}", f"{prefix}{request.uri}"
        return super().find_handler(request, **options)


def explain_refusal(handler: RequestHandler) -> None:
    """Tornado calls this as each request ends."""
    status, request = handler.get_status(), handler.request
    if status not in (400, 403) or not isinstance(handler, JupyterHandler):
        return
    if not handler.check_host():
        warn(
            f"refused a request for the host {request.host_name[:80]!r}. If that is your proxy, "
            "give its whole address with --base-url, or ask for a token with --token."
        )
    elif isinstance(handler, WebSocketHandler) and handler.current_user:
        if "Upgrade" not in request.headers:
            warn("a page cannot reach its kernel: the proxy must pass websockets on.")
        elif "Origin" in request.headers and not handler.check_origin(request.headers["Origin"]):
            warn(
                "a page cannot reach its kernel: the proxy must pass the Host header on, "
                "or --base-url must give the proxy's whole address."
            )

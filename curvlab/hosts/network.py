"""Ports and addresses."""

import errno
import ipaddress
import re
import socket
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from curvlab.hosts import Refusal

LOOPBACK = "127.0.0.1"
_PORTS_TO_TRY = 50


class BaseUrl(NamedTuple):
    """Where a proxy shows the server. Only the path is needed."""

    origin: str = ""
    path: str = "/"

    @classmethod
    def read(cls, text: str) -> "BaseUrl":
        parts = urlsplit(text.strip())
        if parts.scheme not in ("", "http", "https") or bool(parts.scheme) != bool(parts.hostname):
            raise ValueError("needs a path, or an address that starts with http:// or https://")
        steps = [step for step in parts.path.split("/") if step]
        if not text.strip() or parts.query or parts.fragment or "@" in parts.netloc:
            raise ValueError("needs a path or an address, with no ?, # or @")
        if not all(re.fullmatch(r"[\w~%-][\w.~%-]*", step) for step in steps):
            raise ValueError("needs a path of letters, digits and - _ . ~")
        if not parts.scheme and not text.strip().startswith("/") and "." in steps[0]:
            raise ValueError("needs http:// or https:// before a host's name")
        # As a browser writes them, which leaves out the usual port.
        usual = parts.port == {"http": 80, "https": 443}.get(parts.scheme, 0)
        host = parts.netloc.rpartition(":")[0] if usual else parts.netloc
        origin = f"{parts.scheme}://{host.encode('idna').decode().lower()}" if host else ""
        return cls(origin, "".join(f"/{quote(step, safe='%')}" for step in steps) + "/")


def listen(host: str, port: int | None, usual: int) -> socket.socket:
    """A socket on `port`, or if none was asked for, on the first free one from `usual`."""
    candidates = range(usual, usual + _PORTS_TO_TRY) if port is None else [port]
    host = host.strip("[]")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    both = family == socket.AF_INET6 and not host.strip(":0") and socket.has_dualstack_ipv6()
    for candidate in candidates:
        try:
            listener = socket.create_server(
                (host, candidate), family=family, backlog=256, dualstack_ipv6=both
            )
        except (OSError, TypeError) as error:  # TypeError: a name that IDNA cannot encode
            # Windows denies whole ranges of ports that it has set aside.
            denied = port is None and isinstance(error, PermissionError)
            if denied or getattr(error, "errno", None) == errno.EADDRINUSE:
                continue
            reason = getattr(error, "strerror", None) or str(error)
            raise Refusal(
                f"cannot listen on {host}, port {candidate}: {reason.partition(' (while')[0]}."
            ) from None
        listener.setblocking(False)
        return listener
    tried = f"ports {usual} to {candidates[-1]} are denied or"
    busy = tried if port is None else f"port {port} is"
    raise Refusal(f"{busy} in use. Choose another with --port.")


def free_port(port: int | None, usual: int) -> int:
    """The loopback port that `listen` would take, for a server that binds its own."""
    with listen(LOOPBACK, port, usual) as listener:
        return listener.getsockname()[1]


def is_local(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def addresses(listener: socket.socket, base: BaseUrl) -> list[str]:
    """The URLs that reach `listener`. The first works on this machine."""
    host, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(host)
    if address.is_unspecified:
        # Numbers, because other machines may not know this one's name.
        names = [LOOPBACK if address.version == 4 else "[::1]", *_own_addresses()]
    else:
        names = [host if address.version == 4 else f"[{host}]"]
    direct = [f"http://{name}:{port}{base.path}" for name in names]
    return [direct[0], base.origin + base.path] if base.origin else direct


def _own_addresses() -> list[str]:
    """Those of the network cards that are up, with the bridges of containers last."""
    import psutil

    up = {card for card, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (card.startswith(("docker", "br-", "virbr", "vEthernet", "vmnet")), entry.address)
        for card, entries in psutil.net_if_addrs().items()
        for entry in entries
        if card in up and entry.family == socket.AF_INET
    ]
    ordered = (address for _, address in sorted(found, key=lambda pair: pair[0]))
    return [address for address in ordered if not address.startswith(("127.", "169.254."))]

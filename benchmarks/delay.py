"""A slow network on loopback: a proxy that holds every packet back."""

import contextlib
import queue
import socket
import socketserver
import threading
import time
from urllib.parse import urlsplit


@contextlib.contextmanager
def delayed(url, round_trip):
    """The address of a proxy for the local server at `url`, adding `round_trip` seconds."""
    port = urlsplit(url).port

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", port)) as server:
                _start(_carry, server, self.request, round_trip / 2)
                _carry(self.request, server, round_trip / 2)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        _start(proxy.serve_forever)
        yield url.replace(f":{port}/", f":{proxy.server_address[1]}/")
        proxy.shutdown()


def _start(target, *arguments):
    thread = threading.Thread(target=target, args=arguments, daemon=True)
    thread.start()
    return thread


def _carry(source, sink, delay):
    packets = queue.SimpleQueue()

    def deliver():
        with contextlib.suppress(OSError):
            for due, data in iter(packets.get, None):
                time.sleep(max(due - time.monotonic(), 0))
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    courier = _start(deliver)
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 20):
            packets.put((time.monotonic() + delay, data))
    packets.put(None)
    courier.join()

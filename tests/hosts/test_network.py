"""The addresses that the command reads and prints. Nothing here listens."""

import errno
import socket
from types import SimpleNamespace as Fake
from unittest.mock import Mock

import psutil
import pytest

from curvlab.hosts import Refusal, network
from curvlab.hosts.network import BaseUrl


@pytest.mark.parametrize(
    ("text", "origin", "path"),
    [
        ("/", "", "/"),
        ("course", "", "/course/"),
        ("/maths//leçons/", "", "/maths/le%C3%A7ons/"),
        ("HTTPS://Uni.example:443/Course", "https://uni.example", "/Course/"),
        ("http://[::1]:8080", "http://[::1]:8080", "/"),
    ],
)
def test_a_base_url_as_people_type_it(text, origin, path):
    assert BaseUrl.read(text) == (origin, path)


@pytest.mark.parametrize(
    "text", ["", "uni.example/course", "ftp://uni.example", "/a/../b", "/a?b", "/a b", "http://a:b"]
)
def test_what_is_no_base_url(text):
    with pytest.raises(ValueError, match=r"needs|Port"):
        BaseUrl.read(text)


def test_on_every_card_it_prints_the_numbers_that_others_can_reach(monkeypatch):
    cards = {"lo": "127.0.0.1", "docker0": "192.0.2.1", "wifi": "192.0.2.7", "off": "192.0.2.9"}
    entries = {card: [Fake(family=socket.AF_INET, address=ip)] for card, ip in cards.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {c: Fake(isup=c != "off") for c in cards})
    listener = Fake(getsockname=lambda: ("0.0.0.0", 80))
    assert network.addresses(listener, BaseUrl()) == [
        f"http://{ip}:80/" for ip in ["127.0.0.1", "192.0.2.7", "192.0.2.1"]
    ]


@pytest.mark.parametrize(("host", "both"), [("::", True), ("[::]", True), ("::1", False)])
def test_every_ipv6_address_includes_ipv4(monkeypatch, host, both):
    monkeypatch.setattr(socket, "has_dualstack_ipv6", lambda: True)
    monkeypatch.setattr(socket, "create_server", create := Mock())
    network.listen(host, 80, usual=80)
    assert create.call_args.kwargs["dualstack_ipv6"] is both


def test_a_denied_port_is_passed_over_unless_it_was_asked_for(monkeypatch):
    denied, free = OSError(errno.EACCES, "Permission denied"), Mock()
    answers = [denied, OSError(errno.EADDRINUSE, "In use"), free]
    monkeypatch.setattr(socket, "create_server", create := Mock(side_effect=answers))
    assert network.listen("127.0.0.1", None, usual=8866) is free
    assert create.call_args.args == (("127.0.0.1", 8868),)
    create.side_effect = denied
    with pytest.raises(Refusal, match="port 80: Permission denied"):
        network.listen("127.0.0.1", 80, usual=8866)
    with pytest.raises(Refusal, match="8866 to 8915 are denied or in use"):
        network.listen("127.0.0.1", None, usual=8866)

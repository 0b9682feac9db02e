"""More sockets than Windows' `select` takes at once."""

import asyncio
import contextlib
import select
import socket

from curvlab.hosts.server.windows_event_loop import BatchSelector


def test_a_loop_hears_every_one_of_600_sockets(monkeypatch):
    def as_on_windows(*arguments, real=select.select):
        if max(map(len, arguments[:3])) > 512:
            raise ValueError("too many file descriptors in select()")
        return real(*arguments)

    monkeypatch.setattr(select, "select", as_on_windows)

    async def talk(pairs):
        loop = asyncio.get_running_loop()
        heard = asyncio.gather(*(loop.sock_recv(end, 9) for pair in pairs for end in pair))
        await asyncio.sleep(0.02)  # The loop wakes for a timer, with nothing to read.
        for pair in pairs:
            for end in pair:
                await loop.sock_sendall(end, b"x")
        return await asyncio.wait_for(heard, 10)

    with contextlib.ExitStack() as stack:
        pairs = [tuple(map(stack.enter_context, socket.socketpair())) for _ in range(300)]
        for pair in pairs:
            for end in pair:
                end.setblocking(False)
        with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(BatchSelector())) as run:
            assert run.run(talk(pairs)) == [b"x"] * 600

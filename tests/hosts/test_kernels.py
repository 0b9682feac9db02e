"""A class may be stopped at any moment of a kernel's life, and leaves no process behind."""

import asyncio
import contextlib
import sys

import psutil
import pytest
import zmq.asyncio

from curvlab.hosts.server import fork_server, kernel_pool
from curvlab.hosts.server.kernel_pool import ClassIsFull, KernelPool, WarmPython
from curvlab.hosts.server.load_queue import LoadQueue


async def while_launching(classroom, processes, count):
    classroom.take_seat()
    async with asyncio.timeout(90):
        while len(processes()) < count:
            await asyncio.sleep(0)


async def while_ending(classroom, processes, count):
    kernel_id = classroom.take_seat()
    await classroom.started(kernel_id)
    ending = asyncio.create_task(classroom.shutdown_kernel(kernel_id))
    await asyncio.sleep(0)
    ending.cancel()  # as the server does to the loop that tidies


@pytest.mark.parametrize("moment", [while_launching, while_ending])
@pytest.mark.parametrize("fork", sorted({False, fork_server.AVAILABLE}))
def test_closing_leaves_no_process(tmp_path, monkeypatch, fork, moment):
    monkeypatch.setattr(fork_server, "AVAILABLE", fork)
    others = set(psutil.Process().children())
    started = []
    context = zmq.asyncio.Context()

    def processes():
        ours = set(psutil.Process().children()) - others
        return [*ours, *(kernel for process in ours for kernel in process.children())]

    async def hold_class():
        folders = {"root_dir": str(tmp_path), "connection_dir": str(tmp_path)}
        classroom = KernelPool(kernel_spec_manager=WarmPython(), context=context, **folders)
        await moment(classroom, processes, 1 + fork)
        started.extend(processes())
        await classroom.close()
        assert len(started) == 1 + fork
        assert [process for process in started if process.is_running()] == []
        with pytest.raises(ClassIsFull):
            classroom.take_seat()

    try:
        asyncio.run(hold_class())
    finally:
        context.destroy(linger=0)
        for process in started:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="priorities are left alone there")
def test_a_kernel_whose_page_is_up_gives_way_only_while_others_queue(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_pool, "_FIRST_PICTURE", 0)

    async def priorities():
        pool = KernelPool(
            kernel_spec_manager=WarmPython(), root_dir=str(tmp_path), connection_dir=str(tmp_path)
        )
        try:
            kernel = await pool.started(kernel_id := pool.take_seat())
            pool.hold_seat(kernel_id, 60)
            pool.notify_connect(kernel_id)
            for crowded in (False, True):
                monkeypatch.setattr(LoadQueue, "is_crowded", crowded)
                await pool._end_unused_and_add_spare()
                found.append(psutil.Process(kernel.provisioner.pid).nice())
        finally:
            await pool.close()

    found = []
    asyncio.run(priorities())
    assert found == [psutil.Process().nice(), 19]

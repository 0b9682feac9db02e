"""The kernels behind the pages: how many there are, and when they end."""

import asyncio
import ctypes
import gc
import sys
import time
from collections import Counter
from typing import Any

import zmq
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ApiPath
from tornado.web import HTTPError
from traitlets import Float, Integer

from curvlab._util import processes
from curvlab.hosts.kernel_manager import KernelManager, ThisPython
from curvlab.hosts.server import fork_server
from curvlab.hosts.server.load_queue import LoadQueue

# Seconds that a kernel waits for its page: to connect at first, and to come back after a break.
FIRST_CONNECTION = 120
RECONNECTION = 5
_FIRST_PICTURE = 1.2  # seconds after connecting by which a page has had it
# Kernels kept ready beyond the seats. A fork is ready in a moment, so one is enough.
_SPARES = 1 if fork_server.AVAILABLE else 2
_FILES_PER_SEAT = 32
_WHILE_LOADING = float("inf")


class WarmPython(ThisPython):
    launcher = fork_server.WARM


class ClassIsFull(HTTPError):
    def __init__(self) -> None:
        super().__init__(503)


def _release_memory() -> None:
    """Python frees cycles late, and glibc keeps what has been freed until it is asked."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class KernelPool(AsyncMappingKernelManager):
    """Seats each page at a kernel, from a few kept ready, and frees the seat when the page goes.

    Voila's own pool runs each notebook ahead, so it grows with the course. This one is shared.
    """

    seats = Integer(40, config=True, help="Most kernels that pages may hold at once.")
    idle_seconds = Float(7200, config=True, help="How long an untouched page keeps its seat.")

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._raise_file_limits()
        self.fork_server = fork_server.ForkServer()
        manager = fork_server.ForkedKernel if fork_server.AVAILABLE else KernelManager
        self.kernel_manager_class = f"{manager.__module__}.{manager.__name__}"
        self._queue = LoadQueue()
        self._connections: Counter[str] = Counter()
        self._connected_at: dict[str, float] = {}  # of those that still have full priority
        self._spare: list[str] = []
        self._launches: dict[str, asyncio.Task[str]] = {}
        self._endings: set[asyncio.Task[None]] = set()
        # For each kernel that a page holds, when it ends if it has no connection.
        self._deadlines: dict[str, float] = {}
        self._touched: dict[str, float] = {}  # when its page last sent it anything

    def take_seat(self) -> str:
        """The id of a page's kernel, at once, so that the page can show progress as it starts."""
        if len(self._deadlines) >= self.seats:
            raise ClassIsFull
        usable = [key for key in self._spare if not self._is_unreachable(key)]
        kernel_id = usable[0] if usable else self._launch()
        self._spare = [key for key in self._spare if key != kernel_id]
        self._deadlines[kernel_id] = _WHILE_LOADING
        return kernel_id

    def is_seated(self, kernel_id: str) -> bool:
        return kernel_id in self._deadlines

    async def started(self, kernel_id: str) -> Any:
        """The kernel's manager, once it has a process."""
        return self.get_kernel(await asyncio.shield(self._launches[kernel_id]))

    def hold_seat(self, kernel_id: str, seconds: float) -> None:
        """End this kernel after `seconds`, unless its page has connected by then."""
        self._queue.end(kernel_id)
        if kernel_id in self._deadlines:
            self._deadlines[kernel_id] = time.monotonic() + seconds

    def touch(self, kernel_id: str) -> None:
        """Its page is in use."""
        if self.is_seated(kernel_id):
            self._touched[kernel_id] = time.monotonic()

    def start_watching_activity(self, kernel_id: str) -> None:
        """Jupyter would receive and parse all that the kernel sends a second time. See `touch`."""
        self.get_kernel(kernel_id).execution_state = "idle"  # type: ignore[attr-defined]

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        if self.is_seated(kernel_id):
            self._connected_at[kernel_id] = time.monotonic()
        self._connections[kernel_id] += 1
        self.touch(kernel_id)

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        self._connections -= Counter([kernel_id])
        self.hold_seat(kernel_id, RECONNECTION)

    async def shutdown_kernel(self, kernel_id: str, **_: Any) -> None:  # type: ignore[override]
        """Kill a kernel: it has nothing to save, and may be busy with a map."""
        self._deadlines.pop(kernel_id, None)
        self._touched.pop(kernel_id, None)
        self._connected_at.pop(kernel_id, None)
        self._queue.end(kernel_id)
        if kernel_id in self._spare:
            self._spare.remove(kernel_id)
        # A closing page asks twice.
        if launch := self._launches.pop(kernel_id, None):
            ending = asyncio.create_task(self._end(launch))
            self._endings.add(ending)
            ending.add_done_callback(self._endings.discard)
            await asyncio.shield(ending)

    async def maintain(self) -> None:
        """Free the seats that nobody is using and keep the spares ready, until cancelled."""
        was_in_use = False
        while True:
            if was_in_use and not self._deadlines:
                # By then the last pages' sockets have closed.
                asyncio.get_running_loop().call_later(1, _release_memory)
            was_in_use = bool(self._deadlines)
            try:
                await self._end_unused_and_add_spare()
            except Exception:
                self.log.exception("Could not start or stop a kernel.")
                await asyncio.sleep(5)
            await asyncio.sleep(0.5)

    async def close(self) -> None:
        """End every kernel, those that are just starting or ending too."""
        self.seats = 0
        # Jupyter loses the process of a cancelled launch, so only those with none are cancelled.
        if fork_server.AVAILABLE and not self.fork_server.is_warm:
            for launch in self._launches.values():
                launch.cancel()
        endings = map(self.shutdown_kernel, self._launches)
        await asyncio.gather(*self._endings, *endings, return_exceptions=True)
        await self.fork_server.close()

    def _raise_file_limits(self) -> None:
        """A seat takes a dozen sockets or more, and macOS allows a program only 256."""
        wanted = 1024 + _FILES_PER_SEAT * self.seats
        self.context.set(zmq.MAX_SOCKETS, min(wanted, self.context.get(zmq.SOCKET_LIMIT)))
        if sys.platform != "win32":
            import resource

            soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
            allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            if 0 <= soft < allowed:
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))

    async def _end_unused_and_add_spare(self) -> None:
        launched = [key for key, launch in self._launches.items() if launch.done()]
        finished = {key for key in launched if self._is_unreachable(key) or self._is_unused(key)}
        finished |= {key for key in launched if await self._is_dead(key)}
        await asyncio.gather(*map(self.shutdown_kernel, finished))
        if self._queue.is_crowded:
            self._favour_loading_pages()
        # A kernel that is warming up would take the processor from a page that is loading.
        if len(self._spare) < _SPARES and _WHILE_LOADING not in self._deadlines.values():
            self._spare.append(self._launch())

    def _favour_loading_pages(self) -> None:
        """Lower the priority of kernels whose pages are up: they mostly compute sliders ahead."""
        due = time.monotonic() - _FIRST_PICTURE
        for kernel_id in [key for key, since in self._connected_at.items() if since < due]:
            del self._connected_at[kernel_id]
            provisioner: Any = self.get_kernel(kernel_id).provisioner
            processes.lower_priority(provisioner.pid)

    def _launch(self) -> str:
        kernel_id = self.new_kernel_id()
        self._launches[kernel_id] = asyncio.create_task(self._start(kernel_id))
        return kernel_id

    async def _start(self, kernel_id: str) -> str:
        """All kernels are alike, so nothing of a request reaches one."""
        await self._queue.begin(kernel_id)
        if self._deadlines.get(kernel_id) != _WHILE_LOADING:  # a spare, or its page has gone
            self._queue.end(kernel_id)
        return await self.start_kernel(kernel_id=kernel_id, kernel_name="python3", path=ApiPath(""))

    async def _end(self, launch: asyncio.Task[str]) -> None:
        await super().shutdown_kernel(await launch, now=True)

    async def _is_dead(self, kernel_id: str) -> bool:
        return not (kernel_id in self and await ensure_async(self.get_kernel(kernel_id).is_alive()))

    def _is_unreachable(self, kernel_id: str) -> bool:
        """A page that is connected already needs none of the kernel's files."""
        if not self._launches[kernel_id].done() or self._connections[kernel_id]:
            return False
        kernel: Any = self.get_kernel(kernel_id) if kernel_id in self else None
        return kernel is None or kernel.has_lost_files()

    def _is_unused(self, kernel_id: str) -> bool:
        if not self.is_seated(kernel_id):
            return False
        if not self._connections[kernel_id]:
            return time.monotonic() >= self._deadlines[kernel_id]
        return time.monotonic() - self._touched[kernel_id] > self.idle_seconds

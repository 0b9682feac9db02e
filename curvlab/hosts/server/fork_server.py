"""Kernels forked from one warmed process: quick to start, and sharing most of their memory.

For Linux alone. Windows cannot fork, and on macOS the system's libraries do not survive it.
"""

import asyncio
import json
import os
import sys
from asyncio.subprocess import PIPE, Process
from typing import Any

from curvlab._util import processes
from curvlab.hosts.kernel_manager import KernelManager

AVAILABLE = sys.platform == "linux"
# Without -P, a random.py among the lessons would be imported in place of Python's own.
WARM = ("-P", "-m", "curvlab.hosts.server.kernel_launcher")


class ForkServer:
    """The server's end of `kernel_launcher.py --fork`, which is started when first needed."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._lock = asyncio.Lock()
        # Until it is warm, which takes seconds, it is asked for no kernel.
        self.is_warm = False

    async def fork(self, kernel: KernelManager, cwd: str, env: dict[str, str]) -> int:
        async with self._lock:
            if self._process is None or self._process.returncode is not None:
                self.is_warm = False
                self._process = await asyncio.create_subprocess_exec(
                    *(sys.executable, *WARM, "--fork"),
                    stdin=PIPE,
                    stdout=PIPE,
                    cwd=cwd,
                    env=env,
                    start_new_session=True,
                    **processes.child_options(),
                )
            assert self._process.stdin
            assert self._process.stdout
            if not self.is_warm:
                self.is_warm = bool(await self._process.stdout.readline())
            kernel.write_connection_file()  # in case it has been removed during the wait
            self._process.stdin.write(f"{json.dumps(kernel.connection_file)}\n".encode())
            answer = await self._process.stdout.readline()
        if not answer:
            raise RuntimeError("The process that forks the kernels has stopped.")
        return int(answer)

    async def close(self) -> None:
        if self._process and self._process.returncode is None:
            self._process.kill()
            await self._process.wait()


class ForkedKernel(KernelManager):
    def emit(self, schema_id: str, data: Any) -> None:
        """Nothing listens for Jupyter's events, and each kernel would parse their schemas anew."""

    async def launch(self, command: list[str], **options: Any) -> None:
        pool: Any = self.parent
        pid = await pool.fork_server.fork(self, options["cwd"], options["env"])
        provisioner: Any = self.provisioner
        provisioner.process = _ForkedProcess(pid)
        provisioner.pid = provisioner.pgid = pid


class _ForkedProcess:
    """As much of `Popen` as Jupyter uses, for a process that the server did not start itself."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        try:
            os.kill(self.pid, 0)
        except OSError:
            return 0
        return None

    # Jupyter waits only once `poll` has reported the end.
    wait = poll

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            os.kill(self.pid, number)

"""One kernel of `curvlab` or `curvlab lab`, on a system that may clear temporary files any time."""

import os
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.kernelmanager import ServerKernelManager

from curvlab._util import processes


class KernelManager(ServerKernelManager):
    _sockets_seen: frozenset[Path] = frozenset()

    def write_connection_file(self, **options: Any) -> None:
        """Jupyter calls this at each start and restart."""
        folder = Path(self.connection_file).parent
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # A kernel's sockets are private only in a folder that nobody else has made in its place.
        if self.transport == "ipc" and folder.lstat().st_uid != os.getuid():
            raise PermissionError(f"{folder} belongs to another user.")
        super().write_connection_file(**options)

    def has_lost_files(self) -> bool:
        """Whether a file has gone without which it cannot start, or a new client reach it."""
        file = Path(self.connection_file)
        if self.transport != "ipc":
            return not file.parent.exists()
        # Once it has sockets it has read the file, which it then replaces.
        self._sockets_seen |= set(file.parent.glob(f"{file.stem}-ipc-*"))
        return not all(path.exists() for path in self._sockets_seen or [file])

    async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
        await super()._async_launch_kernel(kernel_cmd, **options, **processes.child_options())

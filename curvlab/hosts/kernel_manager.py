"""How both hosts start a kernel: which Python it runs, and the files by which it is reached."""

import os
import sys
from pathlib import Path
from typing import Any

from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets.config import Config

from curvlab._util import processes
from curvlab.hosts.lesson_folder import PACKAGE
from curvlab.hosts.private_api import LaunchingKernelManager

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def encrypt_if_possible(config: Config) -> None:
    """Keep the machine's other users from reading a kernel's messages. Older Jupyter cannot."""
    if hasattr(AsyncMappingKernelManager, "transport_encryption"):
        config.MappingKernelManager.transport_encryption = "auto"


class ThisPython(KernelSpecManager):
    """Offers one kernel, the Python that runs curvlab, whatever kernelspecs are installed."""

    launcher: tuple[str, ...] = ("-m", "ipykernel_launcher")

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        environment = dict(_ONE_THREAD)
        if (PACKAGE.parent / "pyproject.toml").exists():
            # A checkout need not be installed, and a kernel starts in another folder.
            inherited = filter(None, [os.environ.get("PYTHONPATH")])
            environment["PYTHONPATH"] = os.pathsep.join([str(PACKAGE.parent), *inherited])
        return KernelSpec(
            argv=[sys.executable, *self.launcher, "-f", "{connection_file}"],
            env=environment,
            display_name="Python 3 (ipykernel)",
            language="python",
            metadata=get_kernel_dict()["metadata"],
            resource_dir=str(RESOURCES),
        )


class KernelManager(LaunchingKernelManager):
    """One kernel, on a system that may clear temporary files at any time."""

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

    async def launch(self, command: list[str], **options: Any) -> None:
        await super().launch(command, **options, **processes.child_options())

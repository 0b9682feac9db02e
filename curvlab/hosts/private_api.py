"""Every use that the hosts make of a private member of Voila or Jupyter.

pyproject.toml bounds their versions, and tests/hosts/test_private_api.py names what has broken.
"""

from typing import Any

from jupyter_server.services.kernels.kernelmanager import ServerKernelManager


class LaunchingKernelManager(ServerKernelManager):
    """Lets a subclass say how a kernel's process starts. Jupyter offers that only to plugins."""

    async def launch(self, command: list[str], **options: Any) -> None:
        """`options` are those of `Popen`."""
        await super()._async_launch_kernel(command, **options)

    async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
        await self.launch(kernel_cmd, **options)


def use_selector_loops(voila: Any) -> None:
    """On Windows, Tornado and ZeroMQ do not work with the default kind of event loop."""
    voila._init_asyncio_patch()

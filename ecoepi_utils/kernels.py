"""Start a Jupyter kernel in this interpreter, apart from the user's kernels and from parallel ones."""

import os
import sys
import tempfile

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

KERNELSPEC = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """Return a temporary folder for a kernel's files."""
    # A socket's path may be about a hundred characters long, which some TMPDIRs nearly are.
    short = "/tmp" if len(tempfile.gettempdir()) > 60 and os.path.isdir("/tmp") else None
    return tempfile.TemporaryDirectory(prefix="ecoepi-", dir=short, ignore_cleanup_errors=True)


def isolate(manager: AsyncKernelManager, scratch: str) -> None:
    """Keep a kernel that is about to start to this interpreter and to the folder `scratch`."""
    # With no folders to search, "python3" is this interpreter and never a kernel of the user's.
    manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    manager.connection_file = os.path.join(scratch, "kernel.json")
    if sys.platform != "win32":  # parallel kernels race for TCP ports
        manager.transport, manager.ip = "ipc", os.path.join(scratch, "socket")

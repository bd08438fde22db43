"""A process that can be stopped together with all that it has started."""

import contextlib
import os
import signal
import subprocess
import sys
from typing import BinaryIO, Final

_GRACE: Final = 3.0
_NO_WINDOW: Final = 0x08000000
_SUSPENDED: Final = 0x4  # Until it is in the job, or a child of its own could start outside.


class ProcessTree:
    """A session of its own, or on Windows a job. Raises OSError if it cannot be started."""

    def __init__(self, command: list[str], folder: str, output: BinaryIO) -> None:
        self.process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            creationflags=_NO_WINDOW | _SUSPENDED if sys.platform == "win32" else 0,
        )
        self._jobs: list[int] = []
        if sys.platform == "win32":
            self._jobs.append(_kernel("CreateJobObjectW", 0, 0))
            handle = vars(self.process)["_handle"]
            _kernel("AssignProcessToJobObject", self._jobs[0], handle)
            _kernel("NtResumeProcess", handle)

    def stop(self) -> None:
        """Any thread may call it, and more than once."""
        process = self.process
        if sys.platform == "win32":
            with contextlib.suppress(IndexError):
                job = self._jobs.pop()
                _kernel("TerminateJobObject", job, 1)
                _kernel("CloseHandle", job)
            process.kill()
        elif process.poll() is None:
            for ending in (signal.SIGTERM, signal.SIGKILL):
                with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                    os.killpg(process.pid, ending)
                    process.wait(_GRACE)
        process.wait()


if sys.platform == "win32":

    def _kernel(name: str, *arguments: int) -> int:
        import ctypes

        function = getattr(ctypes.WinDLL("ntdll" if name.startswith("Nt") else "kernel32"), name)
        function.restype = ctypes.c_ssize_t
        return int(function(*map(ctypes.c_ssize_t, arguments)))

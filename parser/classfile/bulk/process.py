"""A worker process and its two pipes, from both sides.

`multiprocessing` would not do: its pools hang or break when a worker is killed, their workers
outlive a killed parent, and a spawned one inherits the server's standard input and output.
"""

import contextlib
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import IO, Any, Final, NoReturn

Work = Callable[[Any], object]
Inbox = queue.SimpleQueue[tuple["WorkerProcess", list[object] | None]]
"""Each batch's results with their worker, and None when that worker has died."""

_ALIVE: Final = b"!"
_BOOTSTRAP: Final = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from classfile.bulk.process import serve_spawned; serve_spawned()"
)


class WorkerProcess:
    """The parent's side."""

    _requests: IO[bytes]
    _replies: IO[bytes]
    _wait: Callable[[], int]
    _kill: Callable[[], None]

    def __init__(
        self, work: Work, background: bool, fork: bool, siblings: Sequence["WorkerProcess"]
    ) -> None:
        self.came_to_life = False
        self._listener: threading.Thread | None = None
        if fork:
            self._fork(work, background, siblings)
        else:
            self._spawn(work, background)

    def send(self, message: object) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        with contextlib.suppress(OSError):  # It has died, which its listener will report.
            self._requests.write(data)
            self._requests.flush()

    def listen(self, inbox: Inbox) -> bool:
        """Pass on replies from a thread, since Windows cannot poll pipes. False if none starts."""
        listener = threading.Thread(target=self._pass_on, args=(inbox,), daemon=True)
        try:
            listener.start()
        except RuntimeError:
            return False
        self._listener = listener
        return True

    def kill(self) -> None:
        with contextlib.suppress(OSError):
            self._kill()

    def reap(self) -> str:
        """Free what a killed worker held, and say how it ended."""
        with contextlib.suppress(OSError):
            self._requests.close()
        code = 0
        with contextlib.suppress(ChildProcessError):  # SIGCHLD may be inherited as ignored.
            code = self._wait()
        if self._listener is not None:
            self._listener.join()
        self._replies.close()
        return f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"

    def _pass_on(self, inbox: Inbox) -> None:
        # A worker may die in the middle of a reply, and a cut pickle can raise anything.
        with contextlib.suppress(Exception):
            self.came_to_life = self._replies.readline().endswith(_ALIVE + b"\n")
            while self.came_to_life:
                inbox.put((self, pickle.load(self._replies)))
        inbox.put((self, None))

    def _fork(self, work: Work, background: bool, siblings: Sequence["WorkerProcess"]) -> None:
        assert sys.platform != "win32"
        their_requests, requests = os.pipe()
        replies, their_replies = os.pipe()
        self._requests, self._replies = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        # Ctrl-C reaches the whole process group; it stays blocked in the child for good.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            pid = os.fork()
            if pid == 0:
                try:
                    # A pipe tells of the parent's death only if no other process holds it open.
                    for worker in (self, *siblings):
                        worker._requests.close()
                        worker._replies.close()
                    _serve(work, background, os.fdopen(their_requests, "rb"), their_replies)
                finally:
                    os._exit(1)
        finally:
            os.close(their_requests)
            os.close(their_replies)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        self._kill = lambda: os.kill(pid, signal.SIGKILL)
        self._wait = lambda: os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])

    def _spawn(self, work: Work, background: bool) -> None:
        import subprocess

        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
            flags |= subprocess.BELOW_NORMAL_PRIORITY_CLASS if background else 0
        # -P: nothing is imported from the current folder, which may be an untrusted workspace.
        options = ["-I" if sys.flags.isolated else "-P", "-X", f"utf8={sys.flags.utf8_mode}"]
        options += ["-S"] if sys.flags.no_site else []
        process = subprocess.Popen(
            [sys.executable, *options, "-c", _BOOTSTRAP],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=flags,
            process_group=None if sys.platform == "win32" else 0,  # Out of Ctrl-C's reach.
        )
        assert process.stdin is not None and process.stdout is not None
        self._requests, self._replies = process.stdin, process.stdout
        self._kill, self._wait = process.kill, process.wait
        self.send(sys.path)
        self.send((work, background))


def serve_spawned() -> NoReturn:
    """The life of a worker that began as a new interpreter."""
    work, background = pickle.load(sys.stdin.buffer)
    _serve(work, background, sys.stdin.buffer, os.dup(sys.stdout.fileno()))


def _serve(work: Work, background: bool, requests: IO[bytes], reply_descriptor: int) -> NoReturn:
    replies = os.fdopen(reply_descriptor, "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if background and sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.nice(10)
    gc.freeze()  # Collection would touch, and so copy, every page shared with the parent.
    gc.set_threshold(50_000, 20, 20)
    batches: queue.SimpleQueue[list[object]] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(requests, batches), daemon=True).start()
    replies.write(_ALIVE + b"\n")
    while True:
        replies.flush()
        replies.write(pickle.dumps([work(item) for item in batches.get()], pickle.HIGHEST_PROTOCOL))


def _receive(requests: IO[bytes], batches: queue.SimpleQueue[list[object]]) -> None:
    """Queue the parent's requests, and end the process, however busy, when the parent is gone."""
    try:
        while True:
            batches.put(pickle.load(requests))
    finally:
        os._exit(0)

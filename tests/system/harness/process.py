import os
import signal
import socket
import subprocess
import time
from contextlib import suppress


class Missing(Exception):
    """This machine lacks a program. A test that meets this is skipped."""


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=90):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} seconds for {what}.")
        time.sleep(0.05)
    return value


class Process:
    """A command and its children. It is ready once it has printed `ready`."""

    def __init__(self, name, command, folder, env=None, ready=""):
        if os.name != "posix":
            raise Missing("The system tests need POSIX process groups")
        self.name, self.command, self.folder, self.env, self.ready = name, command, folder, env, ready
        self._log = folder / f"{name}.log"
        self._log.touch()
        self._child = None
        self._earlier_output = 0

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    @property
    def pid(self):
        return self._child.pid

    @property
    def running(self):
        return self._child is not None and self._child.poll() is None

    def start(self, wait=True):
        assert not self.running, f"{self.name} is running already"
        self._earlier_output = len(self.output)
        with self._log.open("ab") as log:
            self._child = subprocess.Popen(
                [str(word) for word in self.command],
                cwd=self.folder,
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        if wait:
            self.wait_until_ready()

    def wait_until_ready(self):
        def is_ready():
            assert self.running, f"{self.name} ended:\n{self.output}"
            return self.ready in self.output[self._earlier_output :]

        wait_for(is_ready, f"{self.name} to start")

    def stop(self):
        """Ask it to end, as a service manager does."""
        if self.running:
            self._child.terminate()
            self._child.wait(60)
        self.kill()

    def kill(self):
        """End it and its children with no chance to tidy up."""
        if self._child is not None:
            with suppress(ProcessLookupError):
                os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()
            self._child = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *error):
        self.kill()

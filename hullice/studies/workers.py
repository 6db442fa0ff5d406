"""Running tasks in order, in this process, on the machine's cores or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from hullice.errors import InputError, import_extra

Task = TypeVar("Task")
Result = TypeVar("Result")

_AHEAD = 4  # tasks in hand for each worker: none waits, and memory stays flat
_CONNECT_SECONDS, _WORKER_SECONDS = 10, 120


class WorkerLostError(InputError):
    """A task that ended every process that tried it."""


class Workers:
    """One worker: this process. `remote` workers cannot read the client's files."""

    remote = False
    ahead = 1

    def submit(self, function: Callable[[Task], Result], task: Task) -> Callable[[], Result]:
        """Start a task, and return the function that waits for its result."""
        return partial(function, task)

    def close(self) -> None:
        pass

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        lost: Callable[[Task, str], Result] | None = None,
    ) -> Iterator[Result]:
        """The results in the order of the tasks. `lost` answers for one that kills its workers."""
        tasks = iter(tasks)
        pending: deque[tuple[Task, Callable[[], Result]]] = deque()
        while True:
            more = islice(tasks, max(self.ahead - len(pending), 0))
            pending.extend((task, self.submit(function, task)) for task in more)
            if not pending:
                return
            task, wait = pending.popleft()
            try:
                result = wait()
            except WorkerLostError as error:
                if lost is None:
                    raise
                result = lost(task, str(error))
            yield result


def _lost() -> WorkerLostError:
    return WorkerLostError(
        "The worker died on this, and again when it was retried; it may have run out of memory. "
        "Use a coarser hull or fewer workers."
    )


class _Cores(Workers):
    def __init__(self, count: int) -> None:
        self.count, self.ahead = count, _AHEAD * count
        self.pool = _pool(count)

    def submit(self, function: Callable[[Task], Result], task: Task) -> Callable[[], Result]:
        try:
            future = self.pool.submit(function, task)
        except BrokenProcessPool:
            self.pool = _pool(self.count)
            future = self.pool.submit(function, task)
        return partial(self._wait, future, function, task)

    @staticmethod
    def _wait(future: Future[Result], function: Callable[[Task], Result], task: Task) -> Result:
        try:
            return future.result()
        except BrokenProcessPool:
            pass
        # A death fails every task in hand. Each is tried alone, which finds the one to blame.
        with _pool(1) as alone:
            try:
                return alone.submit(function, task).result()
            except BrokenProcessPool:
                raise _lost() from None

    def close(self) -> None:
        self.pool.shutdown(cancel_futures=True)


def _pool(count: int) -> ProcessPoolExecutor:
    # A fork starts at once, and does not run the user's script again. It is safe only on Linux.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    return ProcessPoolExecutor(count, context, initializer=_follow_parent)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class _Cluster(Workers):
    remote = True

    def __init__(self, address: str) -> None:
        self.dask = import_extra("distributed", "cluster")
        self.address = address
        try:
            self.client = self.dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            raise InputError(
                f"No Dask scheduler answers at {address!r}. Start one with `dask scheduler`, "
                "and give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from None
        try:
            self.ahead = _AHEAD * max(self._threads(), 2)
        except BaseException:
            self.close()
            raise

    def _threads(self) -> int:
        if not self.client.nthreads():
            logging.getLogger("hullice").warning("Waiting for a worker at %s.", self.address)
        try:
            self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler has had no worker for {_WORKER_SECONDS} s. "
                f"Start one with: dask worker {self.address}"
            ) from None
        return sum(self.client.nthreads().values())

    def submit(self, function: Callable[[Task], Result], task: Task) -> Callable[[], Result]:
        # Bound to the function, a task is not searched by Dask for keys and nested tasks.
        with self._connected():
            return partial(self._wait, self.client.submit(partial(function, task), pure=False))

    def _wait(self, future: Any) -> Any:
        with self._connected():
            while True:
                try:
                    return future.result(timeout=_CONNECT_SECONDS)
                except self.dask.KilledWorker:
                    raise _lost() from None
                except TimeoutError:  # workers come and go
                    self.ahead = _AHEAD * max(self._threads(), 2)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt) or self.client.status == "running":
                raise
            raise InputError(
                f"The scheduler at {self.address} has gone. Start it, and run this again."
            ) from None

    def close(self) -> None:
        # Stopped while it looks for a lost scheduler, Dask logs a traceback that tells nothing new.
        log = logging.getLogger("distributed.client")
        was, log.disabled = log.disabled, True
        try:
            self.client.close()
        finally:
            log.disabled = was


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_workers(workers: int | None, scheduler: str | None) -> None:
    if scheduler is not None and not str(scheduler).strip():
        raise InputError("`scheduler=` is empty. Give an address, such as tcp://127.0.0.1:8786.")
    if workers is not None and scheduler is not None:
        raise InputError(
            "Give `workers=` or `scheduler=`, not both: a cluster has its own workers."
        )
    if workers is not None and (not isinstance(workers, int) or not 1 <= workers <= 1024):
        raise InputError(f"`workers=` must be a whole number from 1 to 1024, not {workers!r}.")


@contextmanager
def start_workers(workers: int | None, scheduler: str | None, tasks: int) -> Iterator[Workers]:
    """A cluster's workers, or else processes: one to a core, and no more than the `tasks`."""
    check_workers(workers, scheduler)
    count = min(workers or cores(), tasks, 61 if sys.platform == "win32" else 1024)
    if scheduler is not None:
        started: Workers = _Cluster(scheduler)
    elif count > 1 and not multiprocessing.current_process().daemon:
        started = _Cores(count)
    else:
        started = Workers()
    try:
        yield started
    finally:
        started.close()

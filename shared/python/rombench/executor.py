"""Running gRPC's calls on a thread of our choice."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import NoReturn, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class CallerExecutor(Executor):
    """Does what is submitted, in order, on the thread that calls run.

    Python lets only the main thread set signal handlers, and training frameworks set them.
    """

    def __init__(self) -> None:
        self._waiting: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def submit(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()

        def work() -> None:
            if not future.set_running_or_notify_cancel():
                return
            try:
                future.set_result(function(*args, **kwargs))
            except Exception as error:
                future.set_exception(error)

        self._waiting.put(work)
        return future

    def run(self) -> NoReturn:
        """Work until the process ends."""
        while True:
            self._waiting.get()()

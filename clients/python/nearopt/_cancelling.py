"""Stopping a blocked call: by Ctrl-C wherever the call runs, or by cancelling its awaitable form.

Python raises KeyboardInterrupt only in the main thread, and `asyncio.run` cancels its main task
instead of raising it. A blocked call therefore polls for both. No signal handler is installed,
since that would change how the rest of the program treats Ctrl-C.
"""

from __future__ import annotations

import asyncio
import contextlib
import contextvars
import functools
import sys
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Any, ParamSpec, TypeVar

from ._errors import Error

P = ParamSpec("P")
T = TypeVar("T")

# A wait with no timeout would also miss Ctrl-C on Windows.
POLL_SECONDS = 0.1

# In a thread that runs an awaited call: an event that is set when the call is cancelled.
await_cancelled: contextvars.ContextVar[threading.Event | None] = contextvars.ContextVar(
    "await_cancelled", default=None
)


class Cancellation:
    """Tells a blocked call whether it has been asked to stop since this object was made."""

    def __init__(self) -> None:
        self._event = await_cancelled.get()
        self._earlier_interrupt = interrupt_in_main_thread()
        self._earlier_task_cancels = task_cancels()

    def is_requested(self) -> bool:
        """Raises CancelledError instead if the call blocks an asyncio task that is cancelled."""
        if task_cancels() > self._earlier_task_cancels:
            raise asyncio.CancelledError
        if self._event:
            return self._event.is_set()
        return interrupt_in_main_thread() not in (None, self._earlier_interrupt)


def interrupt_in_main_thread() -> KeyboardInterrupt | None:
    """Seen from another thread: the Ctrl-C that the main thread is handling, or was stopped by."""
    main = threading.main_thread()
    if threading.current_thread() is main:
        return None
    handled: Any = sys._current_exceptions().get(main.ident or 0)
    if isinstance(handled, tuple):  # Before Python 3.12: the type, the value and the traceback.
        handled = handled[1]
    for error in handled, getattr(sys, "last_value", None):
        if isinstance(error, KeyboardInterrupt):
            return error
    return None


def task_cancels() -> int:
    """How often the asyncio task that is running on this thread has been cancelled."""
    if sys.version_info < (3, 11):  # Where `asyncio.run` still raises KeyboardInterrupt.
        return 0
    try:
        task = asyncio.current_task()
    except RuntimeError:
        return 0
    return task.cancelling() if task else 0


def awaitable(
    method: Callable[P, T], discard: Callable[[T], object] | None = None
) -> Callable[P, Coroutine[Any, Any, T]]:
    """Make the awaitable form of a blocking method.

    Each call gets its own thread, so that converting a large graph does not block the event loop
    and long solves do not queue for a pool. `discard` frees a result that came despite a cancel.
    """

    def discard_result(outcome: Future[T]) -> None:
        if discard and not outcome.exception():
            with contextlib.suppress(Error):
                discard(outcome.result())

    @functools.wraps(method)
    async def call(*args: P.args, **kwargs: P.kwargs) -> T:
        for name in "progress", "on_solution":
            if callable(callback := kwargs.get(name)):
                kwargs[name] = on_running_loop(callback)
        cancelled = threading.Event()
        outcome = start_thread(functools.partial(method, *args, **kwargs), cancelled)
        try:
            return await asyncio.wrap_future(outcome)
        except asyncio.CancelledError:
            cancelled.set()
            outcome.add_done_callback(discard_result)
            # Once the daemon has answered, the next solve can start from this one's best solution.
            with contextlib.suppress(Exception):
                await asyncio.wrap_future(outcome)
            raise

    call.__name__ += "_async"
    call.__qualname__ += "_async"
    call.__doc__ = f"The awaitable form of `{method.__name__}`. Cancelling it cancels the request."
    return call


def start_thread(work: Callable[[], T], cancelled: threading.Event) -> Future[T]:
    outcome: Future[T] = Future()
    outcome.set_running_or_notify_cancel()
    context = contextvars.copy_context()
    context.run(await_cancelled.set, cancelled)

    def run() -> None:
        try:
            outcome.set_result(context.run(work))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="nearopt", daemon=True).start()
    return outcome


def on_running_loop(callback: Callable[[T], object]) -> Callable[[T], object]:
    """Let another thread run `callback` on this event loop, and receive any exception from it."""
    loop = asyncio.get_running_loop()

    async def run(argument: T) -> None:
        callback(argument)

    return lambda argument: asyncio.run_coroutine_threadsafe(run(argument), loop).result()

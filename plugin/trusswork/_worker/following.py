"""The thread that steps the follower of an index in memory. A search asks it to catch up, and waits."""

import threading
from collections.abc import Callable

from trusswork._base.background import start_thread
from trusswork._base.deadline import Deadline
from trusswork._base.errors import TimeLimitError
from trusswork._store.following.follower import Follower


class FollowerThread:
    """`stepped` is called after each step that brought a change or an error."""

    def __init__(self, follower: Follower, stepped: Callable[[], None]) -> None:
        self.follower = follower
        self.error: BaseException | None = None  # of the last step
        self._stepped = stepped
        self._turn = threading.Condition()
        self._asked, self._begun, self._ended = 1, 0, 0  # numbers of steps
        self._stopping = False
        start_thread("follower", self._run)

    def wake(self) -> int:
        """Ask for a step that begins after now. Returns its number."""
        with self._turn:
            self._asked = self._begun + 1
            self._turn.notify_all()
            return self._asked

    def catch_up(self, stamp: int | None, deadline: Deadline) -> bool:
        """Wait until the index holds every commit so far. False if the thread is stopping.

        `stamp` is the bridge's commit stamp. If the follower has reached it, there is nothing to wait for.
        """
        if stamp is not None and stamp == self.follower.stamp:
            return not self._stopping
        with self._turn:
            step = self.wake()
            if not self._turn.wait_for(lambda: self._ended >= step or self._stopping, deadline.remaining):
                raise TimeLimitError(
                    "The index is still taking in a large change. Try again, or allow more time."
                )
            if self.error and not self._stopping:
                raise self.error
            return not self._stopping

    def stop(self) -> None:
        with self._turn:
            self._stopping = True
            self._turn.notify_all()

    def _run(self) -> None:
        while self._begin():
            change, error = None, None
            try:
                change = self.follower.step()
            except BaseException as raised:  # a panic in the driver's Rust code is no Exception
                error = raised
            with self._turn:
                news = change or error or self.error
                self._ended, self.error = self._begun, error
                self._turn.notify_all()
            if news:
                self._stepped()

    def _begin(self) -> bool:
        with self._turn:
            self._turn.wait_for(lambda: self._asked > self._begun or self._stopping)
            self._begun += not self._stopping
            return not self._stopping

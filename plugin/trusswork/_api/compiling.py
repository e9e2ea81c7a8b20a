"""Making sure that the kernels are compiled, and saying so if that takes time."""

from collections.abc import Callable
from typing import Any

NOTICE = "Compiling the kernels. This happens once, and takes a minute or two."


def compile_kernels(say: Callable[[str], object]) -> None:
    from numba.core import event

    from trusswork._api.warm_up import warm_up

    class Announcer(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                self.said = True
                say(NOTICE)

        def on_end(self, _: Any) -> None:
            """Nothing to say."""

    with event.install_listener("numba:compile", Announcer()):
        warm_up()

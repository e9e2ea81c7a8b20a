"""Making sure that the kernels are compiled, and saying so if that takes time."""

from collections.abc import Callable


def compile_kernels(say: Callable[[str], object]) -> None:
    from trusswork._api.warm_up import warm_up
    from trusswork._base.compiling import announced_by

    with announced_by(say):
        warm_up()

"""Compile the kernels now, so that no first search waits for it."""

import argparse

from trusswork._cli import output


def run(arguments: argparse.Namespace) -> None:
    from trusswork._api.compiling import compile_kernels

    compile_kernels(output.say)
    output.report(arguments, {"compiled": True}, "The kernels are compiled.")

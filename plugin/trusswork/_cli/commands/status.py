"""Show whether the local Neo4j and the worker run."""

import argparse

from trusswork._cli import output


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.home import Home
    from trusswork._local.instance import Instance

    status = Instance(Home()).status()
    lines = []
    for title, part, address in (("Neo4j", status["neo4j"], "uri"), ("Worker", status["worker"], "url")):
        state = "running" if part.get("ready", True) else "running but not ready"
        text = f"{state} at {part[address]} (process {part['pid']})" if part["running"] else "down"
        lines.append(f"{title:7}{text}")
    if problem := status["worker"]["problem"]:
        lines.append(f"{'':7}{problem}")
    lines.append(f"{'Home':7}{status['home']}")
    if not (status["neo4j"]["running"] and status["worker"]["running"]):
        lines.append("Start with: trusswork up")
    output.report(arguments, status, "\n".join(lines))

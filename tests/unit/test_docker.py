"""What can be checked of docker/ with no engine."""

import json
import os
import re
import subprocess

import pytest
import yaml

from tests import containers, servers
from trusswork._cli import parser
from trusswork._local import java

TEXT = (containers.FOLDER / "compose.yaml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
ROOT = containers.FOLDER.parent


def instructions(service, word):
    text = (ROOT / SERVICES[service]["build"]["dockerfile"]).read_text().replace("\\\n", " ")
    return re.findall(rf"^{word} +(.*)", text, re.MULTILINE)


def filled_in(text):
    given = containers.variables()
    return re.sub(r"\$\{(\w+)[^}]*}", lambda match: given[match[1]], text)


def test_it_is_closed_by_default():
    for name, service in SERVICES.items():
        assert all(port.startswith("127.0.0.1:") for port in service["ports"])
        assert instructions(name, "HEALTHCHECK")
    assert set(re.findall(r"\$\{(\w+(?:PASSWORD|TOKEN))(..)", TEXT)) == {
        ("NEO4J_PASSWORD", ":?"),
        ("TRUSSWORK_TOKEN", ":?"),
    }
    assert int(instructions("worker", "USER")[-1]) != 0


def test_the_workers_commands_are_understood():
    for words in (json.loads(instructions("worker", "CMD")[0]), SERVICES["worker"]["command"]):
        arguments = parser().parse_args(words)
        assert [str(arguments.port)] == instructions("worker", "EXPOSE")
    called = SERVICES["neo4j"]["environment"]["NEO4J_dbms_trusswork_worker__url"]
    assert called in [f"http://{name}:{arguments.port}" for name in arguments.allow_host]


def test_neo4j_accepts_the_settings_that_its_variables_become(tmp_path):
    assert java.neo4j_release().startswith(
        re.findall(r"neo4j:([\d.]+)", instructions("neo4j", "FROM")[-1])[0]
    )
    variables = dict(pair.split("=") for line in instructions("neo4j", "ENV") for pair in line.split())
    variables |= SERVICES["neo4j"]["environment"]
    del variables["NEO4J_AUTH"], variables["TRUSSWORK_TOKEN"]
    lines = [
        name.removeprefix("NEO4J_").replace("_", ".").replace("..", "_") + f"={filled_in(value)}"
        for name, value in variables.items()
    ]
    assert "dbms.usage_report.enabled=false" in lines

    (tmp_path / "neo4j.conf").write_text("\n".join(lines))
    chosen = servers.distribution(release=None)
    class_path = os.pathsep.join((str(chosen.bridge), str(chosen.jars / "*")))
    tool = ["org.neo4j.server.startup.Neo4jAdminCommand", "server", "validate-config"]
    done = subprocess.run(
        [chosen.java, "-XX:TieredStopAtLevel=1", "-cp", class_path, *tool],
        env={"NEO4J_HOME": str(tmp_path), "NEO4J_CONF": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_changed_token_changes_both_containers():
    """Compose re-creates a container for a changed variable, and not for a changed secret."""
    assert "secrets" not in yaml.safe_load(TEXT)
    assert len({service["environment"]["TRUSSWORK_TOKEN"] for service in SERVICES.values()}) == 1


@pytest.mark.parametrize("password", ["an ordinary one", "--help $(me) *"])
def test_the_entry_point_hands_on_the_token_and_any_password(password, tmp_path):
    """A script that prints its arguments stands in for the official entry point."""
    source = instructions("neo4j", "COPY")[-1].split()[0]
    assert f"!{source}" in (containers.FOLDER / "neo4j.Dockerfile.dockerignore").read_text().split()
    official, token = tmp_path / "official", tmp_path / "trusswork.token"
    official.write_text(
        '#!/bin/sh\nprintf "%s|" "$@" "$NEO4J_AUTH" "$(cat "$NEO4J_dbms_trusswork_token__file")"; echo\n'
    )
    official.chmod(0o700)
    script = (ROOT / source).read_text().replace("/tmp/trusswork.token", str(token))
    script = script.replace("/startup/docker-entrypoint.sh", str(official))
    for secret in ("-first%s", "second"):
        given = {"PATH": os.defpath, "NEO4J_AUTH": f"neo4j/{password}", "TRUSSWORK_TOKEN": secret}
        calls = subprocess.check_output(["sh", "-c", script, "sh", "neo4j"], env=given, text=True, umask=0o77)
        if password.startswith("-"):
            setting, server = calls.splitlines()
            assert setting.startswith(f"neo4j-admin|dbms|set-initial-password|--|{password}|")
            assert server == f"neo4j||{secret}|"
        else:
            assert calls == f"neo4j|neo4j/{password}|{secret}|\n"
        assert token.stat().st_mode & 0o777 == 0o444


def test_compose_reads_the_file_and_asks_for_the_secrets():
    if containers.docker("compose", "version") is None:
        pytest.skip("Docker Compose is not installed")
    given = os.environ | containers.variables()
    for emptied in ({}, {"NEO4J_PASSWORD": ""}, {"TRUSSWORK_TOKEN": ""}):
        printed = containers.docker("compose", "config", cwd=containers.FOLDER, env=given | emptied)
        assert (printed is None) == bool(emptied)

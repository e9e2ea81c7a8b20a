"""The steps of docs/deployment.md, on the folders of each kind of Neo4j installation."""

import shlex
from pathlib import Path

import pytest

from trusswork._base.errors import UnavailableError
from trusswork._base.home import secret_in
from trusswork._cli import main
from trusswork._local import java, layout


@pytest.fixture
def home(tmp_path, monkeypatch):
    (home := tmp_path / "var lib" / "neo4j").mkdir(parents=True)
    (tmp_path / "etc").mkdir()
    monkeypatch.setattr(layout, "PACKAGE_HOME", home)
    monkeypatch.setattr(layout, "PACKAGE_SETTINGS", tmp_path / "etc" / "neo4j.conf")
    return home


@pytest.mark.parametrize("packaged", [False, True])
def test_jar_names_the_settings_and_a_token_file_that_can_be_made(home, packaged, capsys):
    settings = layout.PACKAGE_SETTINGS if packaged else home / "conf" / "neo4j.conf"
    settings.parent.mkdir(exist_ok=True)
    settings.touch()
    assert main(["jar", str(home / "plugins")]) == 0
    assert (home / "plugins" / java.JAR).stat().st_mode & 0o777 == 0o644
    said = capsys.readouterr().err
    token = Path(shlex.split(said.splitlines()[-1])[-1])
    assert str(settings) in said and token == home / "conf" / "trusswork.token"
    assert secret_in(token) == token.read_text().strip() != ""


def test_a_wrong_folder_is_explained(home, tmp_path, capsys):
    assert main(["jar", str(tmp_path / "elsewhere")]) == 0
    assert f"loads plugins from {home / 'plugins'}" in capsys.readouterr().err
    (tmp_path / "file").touch()
    assert main(["jar", str(tmp_path / "file" / "plugins")]) == 1
    assert "Name Neo4j's plugins folder" in capsys.readouterr().err
    with pytest.raises(UnavailableError, match="there is no folder"):
        secret_in(tmp_path / "no" / "conf" / "trusswork.token")

"""From a file, a folder or an archive to the reader of its format."""

import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ._archives import unpack
from ._detect import ARCHIVE, binary_format, text_format
from ._errors import LoadError, choices
from ._files import File, Files, plain_name, visible_files
from ._formats import excel, neo4j_admin
from ._formats.apoc import read_apoc
from ._formats.dimacs import read_dimacs
from ._formats.ego import read_ego, read_egos
from ._formats.gexf import read_gexf
from ._formats.gml import read_gml
from ._formats.graphml import read_graphml
from ._formats.json_graphs import read_json
from ._formats.konect import read_konect
from ._formats.linqs import read_linqs
from ._formats.matrix_market import read_matrix_market
from ._formats.metis import read_metis
from ._formats.neo4j_browser import read_neo4j_browser
from ._formats.pajek import read_pajek
from ._formats.parquet import open_parquet
from ._formats.tables import read_sheet, read_text
from ._formats.ucinet import read_ucinet
from ._graph import Draft
from ._nodes import add_nodes
from ._options import EdgeOptions
from ._tables.frames import read_frame
from ._two_mode import merge_modes, split_modes

_READERS: dict[str, Callable[[File, EdgeOptions], Draft]] = {
    "ego": read_ego,
    "gexf": read_gexf,
    "gml": read_gml,
    "graphml": read_graphml,
    "konect": read_konect,
    "linqs": read_linqs,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "apoc": read_apoc,
    "dimacs": read_dimacs,
    "dl": read_ucinet,
    "json": read_json,
    "metis": read_metis,
    "neo4j-browser": read_neo4j_browser,
}
_TABLES = ("edgelist", "csv", "tsv", "excel", "parquet")
FORMATS = (*_TABLES, "neo4j-admin", *_READERS, "adjlist", "matrix", "sif")

_EDGE_FILE = re.compile(r"edge|link|relation", re.IGNORECASE)
_NODE_FILE = re.compile(r"node|vertices|people", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """The options of one load."""

    files: Files
    nodes: Any
    format: str | None
    options: EdgeOptions
    attribute_names: tuple[str, ...]

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise LoadError(f"unknown format {self.format!r}. {choices(str(self.format), FORMATS)}")

    def with_nodes(self, draft: Draft) -> Draft:
        """The draft in as many modes as the user asked for, joined to the node table if there is one."""
        draft = split_modes(draft) if self.options.two_mode else merge_modes(draft)
        return draft if self.nodes is None else add_nodes(draft, self.nodes, self.attribute_names)


def read_path(path: Path, request: Request) -> Draft:
    if path.is_dir():
        return _read_folder(path.name, path, request)
    file = request.files.open(path)
    if binary_format(file) != ARCHIVE:
        return _read_file(file, request)
    with tempfile.TemporaryDirectory(prefix="trusswork-") as folder:
        unpack(file, Path(folder))
        return _read_folder(file.name, Path(folder), request)


def _read_file(file: File, request: Request) -> Draft:
    binary = binary_format(file)
    if binary == ARCHIVE:
        raise LoadError(f"{file.name} is an archive inside a folder or another archive; load it by itself")
    format = request.format or binary or text_format(file)
    if format in ("neo4j-admin", "apoc") and request.options.columns and not request.format:
        format = "csv"
    if request.options.columns is not None and format not in (*_TABLES, "json", "neo4j-browser"):
        raise LoadError(f"columns applies to tables, and {file.name} is in the format {format!r}")
    if format == "excel" or (binary == "excel" and format in ("adjlist", "matrix", "sif")):
        return _read_workbook(file, request)
    if format == "neo4j-admin":
        if isinstance(request.nodes, File) and neo4j_admin.belongs(request.nodes):
            draft = neo4j_admin.read_neo4j_admin([request.nodes, file], request.options)
            return replace(request, nodes=None).with_nodes(draft)
        draft = neo4j_admin.read_neo4j_admin([file], request.options)
    elif format == "parquet":
        with open_parquet(file) as frame:
            draft = read_frame("parquet", frame, request.options)
    elif format in _READERS:
        draft = _READERS[format](file, request.options)
    else:
        draft = read_text(file, request.format, request.options)
    return request.with_nodes(draft)


def _read_workbook(file: File, request: Request) -> Draft:
    with excel.open_sheets(file) as sheets:
        edges = sheets.pop(excel.edge_sheet(sheets))
        draft = read_sheet(edges, request.format, request.options)
        if request.nodes is None and (title := excel.node_sheet(sheets)):
            request = replace(request, nodes=sheets.pop(title))
        if sheets:
            draft.notes.append(
                f"Read the edges from {edges.name}, and skipped {', '.join(map(repr, sheets))}."
            )
        return request.with_nodes(draft)


def _read_folder(name: str, folder: Path, request: Request) -> Draft:
    paths = visible_files(folder)
    if len(paths) == 1:
        return _read_file(request.files.open(paths[0]), request)

    def ending_in(*suffixes: str) -> list[Path]:
        return [path for path in paths if plain_name(path).suffix.lower() in suffixes]

    if request.format in (None, "ego") and (egos := ending_in(".feat")):
        return request.with_nodes(read_egos([request.files.open(path) for path in egos], request.options))
    if request.format in (None, "neo4j-admin") and request.options.columns is None:
        unreported = Files(request.files.encoding)
        tables = ending_in(".csv", ".tsv")
        if parts := [path for path in tables if neo4j_admin.belongs(unreported.open(path))]:
            draft = neo4j_admin.read_neo4j_admin(
                [request.files.open(path) for path in parts], request.options
            )
            draft.notes += [
                f"Skipped {path.name}, which has no header." for path in tables if path not in parts
            ]
            return request.with_nodes(draft)

    nodes = [path for path in paths if _NODE_FILE.search(path.name) and not _EDGE_FILE.search(path.name)]
    graphs = ending_in(".cites", ".gml", ".graphml", ".gexf", ".net", ".paj", ".mtx")
    graphs += [path for path in paths if path.name.startswith("out.")]
    graphs += [path for path in paths if _EDGE_FILE.search(path.name) and path not in graphs]
    graphs = graphs or ending_in(".sif", ".dl", ".graph", ".col", ".gr", ".adjlist", ".cyjs")
    if len(graphs) != 1:
        listed = ", ".join(path.name for path in (graphs or paths)[:12])
        raise LoadError(
            f"{name} does not hold exactly one graph; name one file of it. It has: {listed or 'none'}"
        )
    if request.nodes is None and len(nodes) == 1 and nodes != graphs:
        request = replace(request, nodes=request.files.open(nodes[0]))
    draft = _read_file(request.files.open(graphs[0]), request)
    draft.notes.append(f"Read the edges from {graphs[0].name}.")
    return draft

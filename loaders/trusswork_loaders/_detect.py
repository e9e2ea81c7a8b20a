"""Which format a file is in: by its content first, and by its name where the content does not tell."""

import re

from ._archives import ZIP_MAGIC, is_tar
from ._errors import LoadError
from ._files import File
from ._formats import (
    apoc,
    dimacs,
    excel,
    gml,
    json_graphs,
    konect,
    matrix_market,
    neo4j_admin,
    neo4j_browser,
    pajek,
    parquet,
    ucinet,
)

ARCHIVE = "archive"

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it, or use gzip, bzip2, xz or zip",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it, or use gzip, bzip2, xz or zip",
    b"Rar!\x1a": "a RAR archive; unpack it, or use gzip, bzip2, xz or zip",
    b"\x1f\x8b": "compressed twice; unpack it once",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "rich text; save it as plain text",
    b"\x93NUMPY": "a NumPy file; pass the array that numpy.load returns",
    b"MATLAB 5.0 MAT": "a MATLAB file; pass the matrix that scipy.io.loadmat finds in it",
    b"\x89HDF\r\n": "an HDF5 file; pass the array that h5py finds in it",
    b"RDX2\n": "R data; write it out with write.csv or igraph::write_graph",
    b"RDX3\n": "R data; write it out with write.csv or igraph::write_graph",
    b"X\n\0\0\0": "R data; write it out with write.csv or igraph::write_graph",
    b"\x80\x04\x95": "a Python pickle; if you trust it, load it and pass the object",
    b"\x80\x05\x95": "a Python pickle; if you trust it, load it and pass the object",
    b"SQLite format 3": "an SQLite database; export its table of edges as CSV",
    b"ARROW1\0": "an Arrow file; pass the table that pyarrow reads from it",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}
_XML_ROOT = re.compile(r"(?:<\?.*?\?>\s*|<!--.*?-->\s*)*+<(?:!DOCTYPE\s+)?(?:\w+:)?(\w+)[\s>/\[]", re.DOTALL)
_USE_NETWORKX = "read it with networkx and pass the result"
_USE_GRAPHML = "export it as GraphML or as a table of edges"
_COMMENTS = r"(?:(?://|#|%).*\n\s*|/\*(?s:.*?)\*/\s*)*+"
_FOREIGN_TEXT = {
    f"Graphviz DOT; {_USE_NETWORKX}": _COMMENTS
    + r"(?i:(?:strict\s+)?(?:di)?graph)\b(?:\s*\"[^\"]*\"|[^\n,;{]*)\s*\{(?!')",
    f"a LEDA graph; {_USE_NETWORKX}": _COMMENTS + r"LEDA\.GRAPH",
    f"graph6 or sparse6; {_USE_NETWORKX}": r">>(?:di)?(?:graph|sparse)6<<",
    f"a GUESS GDF file; {_USE_GRAPHML}": r"(?i:nodedef>)",
    f"a Netdraw VNA file; {_USE_GRAPHML}": r"(?i:\*(?:node|tie) (?:data|properties))",
    f"a Tulip file; {_USE_GRAPHML}": r"\(tlp\s",
    f"a Network Workbench file; {_USE_GRAPHML}": _COMMENTS + r"\*Nodes\b",
    f"a TSPLIB or SteinLib instance; {_USE_GRAPHML}": r"NAME ?:.*\n(?:COMMENT|TYPE) ?:|33D32945 STP",
    f"in gSpan's format; {_USE_GRAPHML}": r"(?:t[ #0-9]+\n)?(?:v \d.*\n)++e \d+ \d",
    f"a Mermaid diagram; {_USE_GRAPHML}": r"(?:graph|flowchart) (?:TD|TB|LR|RL|BT)\b",
    f"RDF in Turtle; {_USE_GRAPHML}": _COMMENTS + r"(?:@prefix|@base|PREFIX) ",
    "a Cypher script; run it in Neo4j, and index the graph there": _COMMENTS
    + r"(?::begin\n|BEGIN\n|(?:CREATE|MERGE) ?\(\w*[:{ ]|CREATE (?:CONSTRAINT|INDEX) |UNWIND \[)",
}
_FOREIGN_SUFFIXES = {
    ".tgf": f"in the Trivial Graph Format; {_USE_GRAPHML}",
    ".lgl": f"an LGL file; {_USE_GRAPHML}",
    ".g6": f"graph6; {_USE_NETWORKX}",
    ".s6": f"sparse6; {_USE_NETWORKX}",
    ".hgr": "an hMETIS hypergraph; give a row for each member and group, and two_mode=True",
    ".clu": "a Pajek partition, which has no edges",
    ".cx": "in Cytoscape's CX; export it as Cytoscape.js JSON, SIF or GraphML",
    ".cx2": "in Cytoscape's CX; export it as Cytoscape.js JSON, SIF or GraphML",
}
_STARTS = {
    "mtx": matrix_market.BANNER,
    "konect": konect.HEADER,
    "pajek": pajek.START,
    "gml": gml.START,
    "dl": ucinet.START,
    "dimacs": dimacs.START,
    "apoc": apoc.HEADER,
    "json": json_graphs.START,
    "neo4j-browser": neo4j_browser.START,
}
_SUFFIXES = {
    ".gml": "gml",
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".paj": "pajek",
    ".mtx": "mtx",
    ".content": "linqs",
    ".feat": "ego",
    ".egofeat": "ego",
}


def binary_format(file: File) -> str | None:
    """The format of a file that is not text."""
    head = file.head()
    if head.startswith(ZIP_MAGIC):
        if b"application/vnd.oasis" in head[:100]:
            raise LoadError(f"{file.name} is an OpenDocument file; save it as .xlsx or CSV")
        return "excel" if excel.is_workbook(file) else ARCHIVE
    if is_tar(head):
        return ARCHIVE
    if head.startswith(parquet.MAGIC) and b"\0" in head:
        return "parquet"
    for magic, description in _UNREADABLE.items():
        if head.startswith(magic):
            raise LoadError(f"{file.name} is {description}")
    return None


def text_format(file: File) -> str:
    head = file.text_head()
    if not head:
        raise LoadError(f"{file.name} is empty: it holds no edges")
    if (root := _XML_ROOT.match(head)) and (root[1] in ("graphml", "gexf") or "</" in head):
        if root[1] not in ("graphml", "gexf"):
            raise LoadError(f"{file.name} is a <{root[1]}> document, not GraphML or GEXF")
        return root[1]
    if file.suffix in _FOREIGN_SUFFIXES:
        raise LoadError(f"{file.name} is {_FOREIGN_SUFFIXES[file.suffix]}")
    for format, start in _STARTS.items():
        if start.match(head):
            return format
    for description, pattern in _FOREIGN_TEXT.items():
        if re.match(pattern, head):
            raise LoadError(f"{file.name} is {description}")
    if file.suffix in _SUFFIXES:
        return _SUFFIXES[file.suffix]
    if file.suffix == ".cites" and file.sibling_path(".content"):
        return "linqs"
    if file.suffix == ".edges" and file.sibling_path(".feat"):
        return "ego"
    if re.search(r"^\*vertices(?:\s+[0-9]|[ \t]*$)", head, re.IGNORECASE | re.MULTILINE):
        return "pajek"
    return "neo4j-admin" if neo4j_admin.belongs(file) else "csv"

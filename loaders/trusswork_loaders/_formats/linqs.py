"""LINQS data sets (Cora, CiteSeer, WebKB): links in `.cites`; in `.content` an id, 0/1 words and a class."""

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._node_table import NodeTable, join
from .._options import EdgeOptions
from .edge_list import read_edge_list
from .flags import flagged


def read_linqs(file: File, options: EdgeOptions) -> Draft:
    cites, content = (file if file.suffix == end else file.sibling(end) for end in (".cites", ".content"))
    if cites is None or content is None:
        raise LoadError(
            f"{file.name} needs a {'.content' if cites else '.cites'} file of the same name beside it"
        )
    names: list[str] = []
    words: dict[str, list[str]] = {}
    classes = []
    for line, text in content.lines():
        cells = text.split()
        if len(cells) < 2 or cells[0] in words:
            raise error_at(content.name, line, f"{excerpt(cells[0])} is repeated, or has no class")
        if not words:
            names = [f"word{column}" for column in range(len(cells) - 2)]
        words[cells[0]] = flagged(content, line, cells[1:-1], names)
        classes.append(cells[-1])
    draft = read_edge_list(cites, options._replace(columns=(0, 1)))
    draft.format, draft.attribute_names = "linqs", ("words",)
    return join(draft, NodeTable(list(words), {"words": list(words.values()), "class": classes}))

"""Communities for the neo4j-graphrag package: a retriever, and summaries that follow the graph.

It needs the extra ``trusswork[graphrag]``.
"""

try:
    import neo4j_graphrag  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "trusswork.graphrag needs neo4j-graphrag: pip install 'trusswork[graphrag]'", name=error.name
    ) from error

from trusswork.graphrag._retriever import CommunityRetriever
from trusswork.graphrag._summaries import CommunityContent, update_summaries

__all__ = ["CommunityContent", "CommunityRetriever", "update_summaries"]

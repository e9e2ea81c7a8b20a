"""A language model and an embedder made of rules, so that the GraphRAG guide runs without an account anywhere.

They understand only sentences like those of news.txt.
"""

import json
import re
import zlib
from typing import Any

from neo4j_graphrag.embeddings.base import Embedder
from neo4j_graphrag.llm import LLMBase, LLMResponse

_NAME = r"[A-Z]\w+(?: [A-Z]\w+)*"
# For each verb: the label of its subject, the type of the relationship, and the label of its object.
_VERBS = {
    "works at": ("Person", "WORKS_AT", "Company"),
    "founded": ("Person", "FOUNDED", "Company"),
    "knows": ("Person", "KNOWS", "Person"),
    "supplies": ("Company", "SUPPLIES", "Company"),
}


class RuleLLM(LLMBase):
    """Extracts the facts of a text, sums a community up by its members, and answers with a line of the context."""

    def __init__(self) -> None:
        super().__init__("rules")

    def invoke(self, input: Any, *arguments: Any, **options: Any) -> LLMResponse:
        prompt = input if isinstance(input, str) else input[-1]["content"]
        if "\nInput text:" in prompt:
            return LLMResponse(content=json.dumps(_facts(prompt.rpartition("\nInput text:")[2])))
        if "\nQuestion:" in prompt:
            context, _, question = prompt.rpartition("\nQuestion:")
            lines = re.split(r"\n|(?<=\.) ", context)
            return LLMResponse(content=max(lines, key=lambda line: len(_words(line) & _words(question))))
        members = re.findall(rf"^({_NAME}) \(", prompt, re.MULTILINE)
        return LLMResponse(content=f"A group of {', '.join(members)}.")

    async def ainvoke(self, input: Any, *arguments: Any, **options: Any) -> LLMResponse:
        return self.invoke(input)


class WordEmbedder(Embedder):
    """Each word of a text sets one of 1,024 numbers."""

    def embed_query(self, text: str) -> list[float]:
        places = {zlib.crc32(word.encode()) % 1024 for word in _words(text)}
        return [float(place in places) for place in range(1024)]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.lower()))


def _facts(text: str) -> dict[str, list[dict[str, Any]]]:
    nodes, relationships = {}, []
    for subject, verb, other in re.findall(rf"({_NAME}) ({'|'.join(_VERBS)}) ({_NAME})", text):
        first, kind, second = _VERBS[verb]
        start, end = f"{first} {subject}", f"{second} {other}"
        nodes[start] = {"id": start, "label": first, "properties": {"name": subject}}
        nodes[end] = {"id": end, "label": second, "properties": {"name": other}}
        relationships.append({"type": kind, "start_node_id": start, "end_node_id": end})
    return {"nodes": list(nodes.values()), "relationships": relationships}

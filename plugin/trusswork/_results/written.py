"""What a write to Neo4j did."""


class Written(int):
    """The number of members that were written. `replaced` counts the values lost that no write of ours had made."""

    replaced: int

    def __new__(cls, members: int, replaced: int = 0) -> "Written":
        written = super().__new__(cls, members)
        written.replaced = replaced
        return written

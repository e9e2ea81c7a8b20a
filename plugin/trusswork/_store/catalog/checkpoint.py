"""A checkpoint: how far the follower had come, and which outputs had not come as far.

It is one JSON property of the catalog entry, so that a reader never sees half of it. `sync`, `list`, `verify`,
pulled searches, the metrics and the dashboard all take the state of the outputs from there.
"""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

# The ids of the two outputs that the option `store` chooses. A live output has the id of its definition.
RECORDS, TRUSSNESS = "records", "trussness"


@dataclass(frozen=True)
class Lag:
    """An output that is behind, or has a problem."""

    id: str
    kind: str
    name: str
    version: int  # the last version that the output shows
    problem: str | None = None
    failed: int | None = None  # the version at which it last failed, if waiting is unlikely to help
    seconds: float = field(default=0.0, compare=False)  # how long it had been behind at the checkpoint


@dataclass(frozen=True)
class Checkpoint:
    version: int = 0  # the follower's version. Every output that is not `behind` shows it
    term: int | None = None  # the writer's lease term; None if the checkpoint could not be parsed
    final: bool = False  # its writer wrote nothing after it
    problem: str | None = None  # why the journal is not being followed
    behind: tuple[Lag, ...] = ()

    @classmethod
    def parse(cls, text: Any) -> "Checkpoint":
        """A missing or damaged checkpoint is returned as an empty one, which promises nothing."""
        try:
            fields = json.loads(text)
            found = cls(**fields | {"behind": tuple(Lag(**lag) for lag in fields.get("behind", ()))})
            numbers = found.version, found.term, *(lag.version for lag in found.behind)
            return found if all(type(number) is int for number in numbers) else cls()
        except (TypeError, ValueError, AttributeError, RecursionError):
            return cls()

    def text(self) -> str:
        fields = asdict(replace(self, behind=())) | {"behind": list(map(asdict, self.behind))}
        said = {name: value for name, value in fields.items() if value or name in ("version", "term")}
        return json.dumps(said, separators=(",", ":"))

    def lag_of(self, output: str) -> Lag | None:
        return next((lag for lag in self.behind if lag.id == output), None)

    def version_of(self, output: str) -> int:
        return lag.version if (lag := self.lag_of(output)) else self.version

    def problem_of(self, output: str) -> str | None:
        return (lag.problem if (lag := self.lag_of(output)) else None) or self.problem

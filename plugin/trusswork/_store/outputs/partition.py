"""What the dashboard's map reads of a live partition's definition."""

from trusswork._partitions.fresh import Settings
from trusswork._store.ids.definitions import LiveIds
from trusswork._store.writing.labels import Definition


def settings_of(definition: Definition) -> Settings:
    return Settings.of(LiveIds.parse(definition).request)

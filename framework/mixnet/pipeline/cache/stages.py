"""Load a stage's result, or compute it and keep it."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from mixnet.pipeline.cache.fingerprint import fingerprint
from mixnet.pipeline.cache.sources import Unsure
from mixnet.pipeline.cache.store import Arrays, Store

_log = logging.getLogger("mixnet.cache")  # the name that docs/cache.md gives users


class StageCache:
    """The cache as one run sees it. Without a store, everything is computed."""

    def __init__(self, store: Store | None) -> None:
        self.loaded: list[str] = []
        self._store = store

    def get(self, stage: str, compute: Callable[[], Arrays], *, given: object) -> Arrays:
        """Return `compute()`. `given` holds the plugins and the values that decide it.

        A result is not kept if loading it would hide something: a warning, or a change that the
        stage made to a plugin's state.
        """
        store = self._store
        if store is None or (key := _key(stage, given)) is None:
            return compute()
        if (found := store.load(key)) is None:
            with store.turn(key):
                if (found := store.load(key)) is None:
                    with _overheard() as messages:
                        result = compute()
                    if not messages and _key(stage, given) == key:
                        store.save(key, result)
                    return result
        if stage not in self.loaded:
            self.loaded.append(stage)
        return found


def _key(stage: str, given: object) -> str | None:
    try:
        return fingerprint(stage, given)
    except Unsure as reason:
        _log.debug("The stage '%s' is not cached: %s.", stage, reason)
        return None


@contextmanager
def _overheard() -> Iterator[list[object]]:
    """Collect the warnings that are logged or shown in a block, and let them through."""
    messages: list[object] = []
    make_record, show = logging.getLogRecordFactory(), warnings.showwarning

    def note_record(*arguments: Any, **keywords: Any) -> logging.LogRecord:
        record = make_record(*arguments, **keywords)
        if (record.levelno or 0) >= logging.WARNING:
            messages.append(record)
        return record

    def note_warning(message: Any, *arguments: Any, **keywords: Any) -> None:
        messages.append(message)
        show(message, *arguments, **keywords)

    logging.setLogRecordFactory(note_record)
    try:
        with warnings.catch_warnings():  # so that a warning shown before is shown again
            warnings.showwarning = note_warning
            yield messages
    finally:
        logging.setLogRecordFactory(make_record)

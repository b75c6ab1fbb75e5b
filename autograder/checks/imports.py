"""Imports a slow library without the parts of it that are never used here."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def in_place_of(modules: dict[str, Any]) -> Iterator[None]:
    """Within the block, an import gives the stand-in, or fails if that is None."""
    modules = {name: one for name, one in modules.items() if name not in sys.modules}
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name, one in modules.items():
            if sys.modules.get(name) is one:
                sys.modules.pop(name, None)

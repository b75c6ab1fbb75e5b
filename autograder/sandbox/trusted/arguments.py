"""Packs a call's arguments, so that the course's own functions travel by value."""

import io
import sys
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

_LIBRARIES = sys.stdlib_module_names | {"cloudpickle", "matplotlib", "numpy", "scipy"}


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and not _is_library(value.__name__):
            raise TypeError(
                f"An argument refers to the module {value.__name__}, which student code may not "
                "have. Import just the names that the argument needs from it."
            )
        module = None
        if isinstance(value, FunctionType | type):
            module = sys.modules.get(value.__module__)
        if (
            module is None
            or _is_library(module.__name__)
            or module.__name__ in cloudpickle.list_registry_pickle_by_value()
        ):
            return super().reducer_override(value)
        cloudpickle.register_pickle_by_value(module)
        try:
            return super().reducer_override(value)
        finally:
            cloudpickle.unregister_pickle_by_value(module)


def pack(value: object) -> bytes:
    buffer = io.BytesIO()
    _Packer(buffer).dump(value)
    return buffer.getvalue()

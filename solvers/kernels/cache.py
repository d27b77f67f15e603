"""numba's disk cache, made to outlive a power cut or a full disk: what cannot be read is compiled again."""

import pickle
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Machine code is stored with a checksum, since LLVM would crash on a damaged block."""

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # unpickling damaged bytes can raise anything
            return {}

    def _load_data(self, name: str) -> Any:
        try:
            checksum, code = super()._load_data(name)
            return pickle.loads(code) if zlib.crc32(code) == checksum else None
        except Exception:
            return None

    def _save_data(self, name: str, data: Any) -> None:
        code = self._dump(data)
        super()._save_data(name, (zlib.crc32(code), code))


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Making one raises RuntimeError where neither the package's folder nor the user's cache can be written."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name = self._impl.filename_base
        self._cache_file = _CheckedFiles(self.cache_path, name, self._impl.locator.get_source_stamp())
        self.lock_file = Path(self.cache_path, f"{name}.lock")

    def holds(self, signature: Any, context: Any) -> bool:
        return self._cache_file.load(self._index_key(signature, context.codegen())) is not None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)

"""NumPy, imported when it is first used. That takes longer than compiling a mechanism, or most commands."""

from typing import TYPE_CHECKING, Any

__all__ = ["ArrayLike", "NDArray", "np"]

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray
else:

    class _Deferred:
        def __getattr__(self, name):
            import numpy

            setattr(self, name, getattr(numpy, name))
            return getattr(self, name)

    class _Type:
        def __class_getitem__(cls, _):
            return Any

    np, ArrayLike, NDArray = _Deferred(), Any, _Type

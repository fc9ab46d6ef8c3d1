"""Grade mechanics and machine-design homework from a short problem spec.

The names here are the whole Python API; start with `load`. Every module inside the package is private.
"""

from typing import TYPE_CHECKING

from grader.errors import GraderError

__version__ = "1.0.0"
__all__ = [
    "Answer",
    "Assignment",
    "GraderError",
    "Grades",
    "Quantity",
    "References",
    "Review",
    "Student",
    "load",
    "loads",
]

if TYPE_CHECKING:
    from grader.api import Answer, Assignment, Grades, Quantity, References, Review, Student, load, loads
else:

    def __getattr__(name: str) -> object:
        # On first use, so that each command imports only what it needs.
        if name not in __all__:
            raise AttributeError(f"module 'grader' has no attribute {name!r}")
        from grader import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

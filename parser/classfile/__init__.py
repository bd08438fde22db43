"""Read, list, check and compare Java class files. docs/python.md shows all that is public.

>>> import classfile
>>> classfile.read("java.lang.String").super_name
'java/lang/Object'
"""

from classfile import version as _version

__version__ = _version.VERSION
__all__ = [
    "AssemblyError", "Class", "Dynamic", "Field", "Finding", "Handle", "Instruction", "Method",
    "Reference", "TargetError", "Type", "assemble", "check", "classes", "diff", "read", "show",
]  # fmt: skip

# Each name is imported at its first use, so that the command line does not pay for them all.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from classfile.api import (
        AssemblyError,
        Class,
        Dynamic,
        Field,
        Finding,
        Handle,
        Instruction,
        Method,
        Reference,
        TargetError,
        Type,
        assemble,
        check,
        classes,
        diff,
        read,
        show,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'classfile' has no attribute {name!r}")
        from importlib import import_module

        return globals().setdefault(name, getattr(import_module("classfile.api"), name))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

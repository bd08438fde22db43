"""LSP's kind of symbol for a class, a field or a method."""

from lsprotocol import types

from classfile.format.flags import ACC_ENUM, ACC_FINAL, ACC_INTERFACE, ACC_MODULE, ACC_STATIC


def class_kind(flags: int) -> types.SymbolKind:
    if flags & ACC_MODULE:
        return types.SymbolKind.Module
    if flags & ACC_INTERFACE:
        return types.SymbolKind.Interface
    return types.SymbolKind.Enum if flags & ACC_ENUM else types.SymbolKind.Class


def member_kind(name: str, flags: int, is_method: bool) -> types.SymbolKind:
    if is_method:
        return types.SymbolKind.Constructor if name == "<init>" else types.SymbolKind.Method
    if flags & ACC_ENUM:
        return types.SymbolKind.EnumMember
    constant = flags & ACC_STATIC and flags & ACC_FINAL
    return types.SymbolKind.Constant if constant else types.SymbolKind.Field

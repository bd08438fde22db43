"""What each Utf8 and NameAndType is used for, which the entry itself does not say."""

import functools
from collections.abc import Callable

from classfile.format import constants as c
from classfile.format.descriptors import is_field_descriptor, split_method
from classfile.format.model import ClassFile
from classfile.format.structures import SourceFile
from classfile.listing import kinds
from classfile.listing.pooltext import PoolText
from classfile.listing.quoting import LITERAL, styled
from classfile.listing.typetext import any_signature, stored_descriptor, stored_signature


class Roles:
    def __init__(self, cf: ClassFile) -> None:
        self._kinds: dict[int, str] = {}
        # The owner of a NameAndType; the owner and descriptor index of a Utf8 that is a name.
        # An entry that serves several members has the owner "".
        self._owners: dict[int, str] = {}
        self._members: dict[int, tuple[str, int]] = {}
        self._note_pool(cf)
        for member in (*cf.fields, *cf.methods):
            self._note_member(member.name_index, cf.name or "", member.descriptor_index)
        for attribute in cf.all_attributes():
            self._kinds[attribute.name_index] = kinds.ATTRIBUTE_NAME
            if attribute.name == "SourceFile" and isinstance(attribute.body, SourceFile):
                self._kinds[attribute.body.sourcefile_index] = kinds.SOURCE_FILE

    def owner(self, index: int) -> str:
        """The one class whose member a NameAndType names, or ""."""
        return self._owners.get(index, "")

    def utf8(self, names: PoolText, index: int, text: str) -> str:
        """The text of a Utf8, marked as what it is used for."""
        out = names.out
        kind = self._kinds.get(index)
        member = self._members.get(index)
        if member is not None and kind != kinds.CLASS_NAME:
            return names.member_name(styled(text, LITERAL), text, *member)
        if kind is None:  # Only an attribute can be using it, so its shape must tell.
            if is_field_descriptor(text) or split_method(text) is not None:
                generic = "<" in text
                kind = kinds.SIGNATURE if generic else kinds.DESCRIPTOR
            elif ";" in text and any_signature(text) is not None:
                kind = kinds.SIGNATURE
        if kind == kinds.DESCRIPTOR or (kind == kinds.CLASS_NAME and text.startswith("[")):
            return stored_descriptor(out, text, LITERAL)
        if kind == kinds.SIGNATURE:
            return stored_signature(out, text, LITERAL)
        return out.mark(kind or kinds.STRING, styled(text, LITERAL), text=text)

    def _note_pool(self, cf: ClassFile) -> None:
        pool = cf.pool
        named = {
            c.CLASS: kinds.CLASS_NAME,
            c.METHOD_TYPE: kinds.DESCRIPTOR,
            c.MODULE: kinds.MODULE_NAME,
            c.PACKAGE: kinds.PACKAGE_NAME,
        }
        for index in range(1, pool.size):
            tag = pool.tags[index]
            if tag in named:
                self._kinds[pool.first(index)] = named[tag]
            elif tag == c.STRING:
                self._kinds.setdefault(pool.first(index), kinds.STRING)
            elif c.FIELDREF <= tag <= c.INTERFACE_METHODREF or c.DYNAMIC <= tag <= c.INVOKE_DYNAMIC:
                owner = (pool.class_name(pool.first(index)) or "") if tag < c.DYNAMIC else ""
                pair = pool.second(index)
                if pool.tag(pair) == c.NAME_AND_TYPE:
                    if self._owners.setdefault(pair, owner) != owner:
                        self._owners[pair] = ""
                    self._note_member(pool.first(pair), owner, pool.second(pair))

    def _note_member(self, name_index: int, owner: str, descriptor_index: int) -> None:
        member = (owner, descriptor_index)
        if self._members.setdefault(name_index, member) != member:
            self._members[name_index] = ("", descriptor_index)
        self._kinds[descriptor_index] = kinds.DESCRIPTOR


def roles_on_demand(cf: ClassFile) -> Callable[[], Roles]:
    """They take a pass over the whole class, which the parts of a view share."""
    return functools.cache(functools.partial(Roles, cf))

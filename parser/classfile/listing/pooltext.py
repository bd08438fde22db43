"""Pool entries spelled out as javap's comments have them: `java/lang/Object."<init>":()V`."""

from typing import Final

from classfile.format import constants as c
from classfile.format.constants import CONSTANT_KINDS, REFERENCE_KINDS
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.listing import kinds
from classfile.listing.floats import double_text, float_text
from classfile.listing.quoting import BARE, LITERAL, QUOTED, literal, needs_quotes, styled
from classfile.listing.typetext import java_class, stored_descriptor, stored_signature
from classfile.listing.writer import Writer

# Two bytes can name 64 KB of text, so a small file could ask for gigabytes of listing. Each use of
# a long text is paid for from an allowance, and once that is spent such texts are cut short.
LONG_TEXT: Final = 256
LONG_TEXT_ALLOWANCE: Final = 16 << 20

COMMENT_NAMES: Final = {tag: kind.name for tag, kind in CONSTANT_KINDS.items()} | {
    c.INTEGER: "int",
    c.FLOAT: "float",
    c.LONG: "long",
    c.DOUBLE: "double",
    c.CLASS: "class",
    c.FIELDREF: "Field",
    c.METHODREF: "Method",
    c.INTERFACE_METHODREF: "InterfaceMethod",
}


class PoolText:
    """Spells any index, and a wrong one as `<invalid #12>`."""

    def __init__(self, cf: ClassFile, out: Writer) -> None:
        self.cf = cf
        self.out = out
        self.pool = cf.pool
        self.allowance = LONG_TEXT_ALLOWANCE + 4 * len(cf.data)
        # Comments to put under instructions, by the byte offset of each.
        self.notes: dict[int, list[str]] = {}
        # Whether the text has no marks, and no Utf8 of the pool needs escaping.
        self.tame = False
        self._values: list[str | None] = [None] * cf.pool.size
        self._tagged: list[str | None] = [None] * cf.pool.size

    def piece(self) -> bool:
        """Begin a piece of the view, and say whether it has to be written."""
        allowance = self.out.piece(self.allowance)
        if allowance is not None:
            self.allowance = allowance
        return allowance is not None

    def text(self, index: int) -> str | None:
        """The text of a Utf8, not yet safe to show."""
        text = self.pool.utf8(index)
        if text is not None and len(text) > LONG_TEXT:
            self.allowance -= len(text)
            if self.allowance < 0:
                return self.shortened(index, text)
        return text

    def shortened(self, index: int, text: str) -> str:
        return text[: LONG_TEXT // 4] + "…"

    def class_text(self, index: int) -> str | None:
        """The name in a Class, not yet safe to show."""
        return self.text(self.pool.first(index)) if self.pool.tag(index) == c.CLASS else None

    def invalid(self, index: int, wanted: str = "a constant") -> str:
        pool = self.pool
        if pool.size <= index < pool.count:
            return self.out.mark(kinds.DAMAGE, f"<unread #{index}>", -1, 0, index)
        self.out.faults.append(f"#{index} should be {wanted}, but is {pool.describe(index)}")
        return self.out.mark(kinds.DAMAGE, f"<invalid #{index}>", -1, 0, index)

    def stands_for(self, index: int, offset: int, shown: str) -> str:
        """Mark `shown` as all that the listing shows of the index stored at `offset`."""
        return self.out.mark(kinds.CONSTANT, shown, offset, 2, index)

    def word(self, index: int, kind: str, style: int = BARE) -> str:
        """A Utf8 that holds a `kind` of thing."""
        text = self.text(index)
        if text is None:
            return self.invalid(index, "a Utf8")
        if self.tame:
            return text
        if not self.out.marking:
            return styled(text, style)
        if kind == kinds.DESCRIPTOR:
            return stored_descriptor(self.out, text, style)
        if kind == kinds.SIGNATURE:
            return stored_signature(self.out, text, style)
        return self.out.mark(kind, styled(text, style), text=text)

    def dotted_class(self, index: int) -> str:
        name = self.class_text(index)
        return self.invalid(index, "a Class") if name is None else java_class(self.out, name)

    def value(self, index: int) -> str:
        """What an entry of any kind holds."""
        if not 0 < index < len(self._values):
            return self.invalid(index)
        shown = self._values[index]
        if shown is None:
            allowance = self.allowance
            shown = self._spell(index)
            if allowance == self.allowance:
                self._values[index] = shown
        return shown

    def tagged(self, index: int) -> str:
        """The entry's kind and its value, in which a member of this class goes without it."""
        pool = self.pool
        tag = pool.tag(index)
        shown = self._tagged[index] if tag != c.UNUSABLE else None
        if shown is not None:
            return shown
        name = COMMENT_NAMES.get(tag)
        if name is None:
            return self.invalid(index)
        allowance = self.allowance
        if c.FIELDREF <= tag <= c.INTERFACE_METHODREF and pool.first(index) == self.cf.this_class:
            shown = self.name_and_type(pool.second(index), self.cf.name or "")
        else:
            shown = self.value(index)
        shown = f"{self.out.mark(kinds.CONSTANT_KIND, name, -1, 0, tag)} {shown}"
        if allowance == self.allowance:
            self._tagged[index] = shown
        return shown

    def name_and_type(self, index: int, owner: str) -> str:
        """A NameAndType, as naming a member of `owner`."""
        if self.pool.tag(index) != c.NAME_AND_TYPE:
            return self.invalid(index, "a NameAndType")
        shown = None if self.out.marking else self._values[index]
        if shown is not None:
            return shown
        allowance = self.allowance
        name_index, descriptor_index = self.pool.first(index), self.pool.second(index)
        name = self.text(name_index)
        if name is None:
            shown = self.invalid(name_index, "a Utf8")
        elif needs_quotes(name):
            shown = f'"{self.member_name(styled(name, QUOTED), name, owner, descriptor_index)}"'
        else:
            shown = self.member_name(
                name if self.tame else escape(name), name, owner, descriptor_index
            )
        shown = f"{shown}:{self.word(descriptor_index, kinds.DESCRIPTOR)}"
        # Spans tell one owner from another, so only plain text can be shared. Yet both kinds of
        # writer must spend the allowance alike, and do: text that costs is never kept.
        if allowance == self.allowance and not self.out.marking:
            self._values[index] = shown
        return shown

    def member_name(self, shown: str, name: str, owner: str, descriptor_index: int) -> str:
        out = self.out
        if not out.marking:
            return shown
        descriptor = self.pool.utf8(descriptor_index) or ""
        kind = kinds.METHOD_NAME if descriptor.startswith("(") else kinds.FIELD_NAME
        shown = out.mark(kind, shown, text=name)
        out.named(owner, descriptor)
        return shown

    def number(self, index: int) -> str:
        """An entry that is a number, with Java's suffix."""
        tag = self.pool.tag(index)
        value = self.pool.number(index)
        if isinstance(value, float):
            return float_text(value) + "f" if tag == c.FLOAT else double_text(value) + "d"
        return f"{value}l" if tag == c.LONG else str(value)

    def _spell(self, index: int) -> str:
        pool, out = self.pool, self.out
        tag = pool.tags[index]
        if c.FIELDREF <= tag <= c.INTERFACE_METHODREF:
            return self._member(index)
        if tag == c.NAME_AND_TYPE:
            return self.name_and_type(index, "")
        if tag == c.CLASS:
            return self._checked_name(pool.first(index), kinds.CLASS_NAME)
        if tag == c.STRING:
            return self.word(pool.first(index), kinds.STRING, LITERAL)
        if tag == c.UTF8:
            return out.mark(kinds.STRING, literal(self.text(index) or ""))
        if c.INTEGER <= tag <= c.DOUBLE:
            return out.mark(kinds.NUMBER, self.number(index))
        if tag == c.METHOD_TYPE:
            return self.word(pool.first(index), kinds.DESCRIPTOR, LITERAL)
        if tag == c.METHOD_HANDLE:
            return f"{self._reference_kind(pool.first(index))} {self._member(pool.second(index))}"
        if c.DYNAMIC <= tag <= c.INVOKE_DYNAMIC:
            row = out.mark(kinds.BOOTSTRAP_INDEX, f"#{pool.first(index)}", value=pool.first(index))
            return f"{row}:{self.name_and_type(pool.second(index), '')}"
        if tag == c.MODULE:
            return self._checked_name(pool.first(index), kinds.MODULE_NAME)
        if tag == c.PACKAGE:
            return self._checked_name(pool.first(index), kinds.PACKAGE_NAME)
        return self.invalid(index)

    def _member(self, index: int) -> str:
        pool = self.pool
        if not c.FIELDREF <= pool.tag(index) <= c.INTERFACE_METHODREF:
            return self.invalid(index, "a field or method")
        holder = pool.first(index)
        shown = (
            self.value(holder) if pool.tag(holder) == c.CLASS else self.invalid(holder, "a Class")
        )
        owner = (pool.class_name(holder) or "") if self.out.marking else ""
        return f"{shown}.{self.name_and_type(pool.second(index), owner)}"

    def _checked_name(self, index: int, kind: str) -> str:
        name = self.text(index)
        if name is None:
            return self.invalid(index, "a Utf8")
        if not needs_quotes(name):
            return name if self.tame else self.out.mark(kind, escape(name), text=name)
        if kind == kinds.CLASS_NAME and name.startswith("["):
            return f'"{stored_descriptor(self.out, name, QUOTED)}"'
        return f'"{self.out.mark(kind, styled(name, QUOTED), text=name)}"'

    def _reference_kind(self, number: int) -> str:
        kind = REFERENCE_KINDS.get(number)
        if kind is None:
            self.out.faults.append(f"a method handle has the unknown kind {number}")
            return self.out.mark(kinds.DAMAGE, f"<invalid kind {number}>")
        return self.out.mark(kinds.REFERENCE_KIND, kind.name, -1, 0, number)

"""XML as leniently as Maven reads it, and with no entity that a file defines ever expanded."""

import codecs
import re
from typing import Final
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from classfile.classpath.errors import SourceError
from classfile.classpath.text import as_utf8

_DECLARED: Final = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_PROLOG_PART: Final = re.compile(
    r"""<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|"[^"]*"|'[^']*'|(?P<root><(?![!?]))""", re.DOTALL
)
_ENTITY_OR_VERBATIM: Final = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos);)([^\W\d][\w.:-]*);", re.DOTALL
)
_NOT_IN_XML: Final = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_AFTER_THE_END: Final = expat.errors.codes[expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT]


def parse_xml(data: bytes, path: str, root_tag: str) -> Element:
    """The root element. Raises SourceError, with the line, if it is not XML or has another root."""
    text = _NOT_IN_XML.sub(" ", _decoded(data))
    # All before the root goes, and with it any DOCTYPE: the parser never meets a definition.
    start = next((part.start() for part in _PROLOG_PART.finditer(text) if part["root"]), None)
    if start is None:
        raise SourceError(f"{path}: is {'not XML' if text.strip() else 'empty'}")
    body = text[start:]
    if "&" in body:
        body = _ENTITY_OR_VERBATIM.sub(_without_entity, body)
    builder = TreeBuilder()
    parser = expat.ParserCreate()  # Without namespaces: old POMs use prefixes that they never bind.
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        if error.code != _AFTER_THE_END:
            line = text.count("\n", 0, start) + error.lineno
            cause = expat.ErrorString(error.code)
            raise SourceError(f"{path}:{line}: is not well-formed XML: {cause}") from None
    root = builder.close()
    if root.tag != root_tag:
        raise SourceError(f"{path}: its root element is <{root.tag}>, not <{root_tag}>")
    return root


def text_of(element: Element, path: str) -> str | None:
    """The trimmed text at `a/b` below `element`. None if there is no such element."""
    found = element.findtext(path)
    return None if found is None else found.strip()


def texts_of(element: Element, path: str) -> list[str]:
    return [(found.text or "").strip() for found in element.iterfind(path)]


def _decoded(data: bytes) -> str:
    """By its byte-order mark, else as declared, else as UTF-8."""
    declared = _DECLARED.match(data)
    encoding = "utf-8"
    if declared:
        try:
            name = declared[1].decode()
            # The declaration was legible as ASCII, so a claim of UTF-16 or the like is wrong.
            if codecs.lookup(name) and b"<?xml".decode(name, "replace") == "<?xml":
                encoding = name
        except (LookupError, ValueError):
            pass
    try:
        return as_utf8(data).decode(encoding, "replace")
    except ValueError:  # A few codecs know no "replace".
        return as_utf8(data).decode("utf-8", "replace")


def _without_entity(match: re.Match[str]) -> str:
    """Maven knows HTML's entities. Any other stays as it is written."""
    from html.entities import name2codepoint

    name = match[1]
    if name is None:
        return match[0]
    return f"&#{name2codepoint[name]};" if name in name2codepoint else f"&amp;{name};"

"""The attributes that classes, members and record components share."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.annotations import check_annotations
from classfile.checks.format.attributes import is_whole
from classfile.checks.format.names import FIRST_OTHER_KIND
from classfile.checks.format.report import Report, quote
from classfile.format.attribute import Attribute
from classfile.format.constants import UTF8
from classfile.format.signatures import (
    parse_class_signature,
    parse_field_signature,
    parse_method_signature,
)
from classfile.format.structures import IN_CLASS, IN_METHOD, Signature

CLASS_SIGNATURE: Final = FIRST_OTHER_KIND
METHOD_SIGNATURE: Final = 2 * FIRST_OTHER_KIND
FIELD_SIGNATURE: Final = 4 * FIRST_OTHER_KIND

_SIGNATURES_KEPT: Final = 4096
_LONGEST_KEPT: Final = 400
_WELL_FORMED: Final[dict[str, int]] = {}
"""Signatures that were parsed before, with their kinds. Neighbouring classes share many."""


def check_shared(report: Report, attribute: Attribute) -> None:
    if not is_whole(report, attribute):
        return
    body = attribute.body
    if isinstance(body, Signature):
        kind = FIELD_SIGNATURE
        if attribute.place == IN_CLASS:
            kind = CLASS_SIGNATURE
        elif attribute.place == IN_METHOD:
            kind = METHOD_SIGNATURE
        check_signature(report, body.offset, body.signature_index, kind, "Signature")
    else:
        check_annotations(report, attribute)


def check_signature(report: Report, offset: int, index: int, kind: int, item: str) -> None:
    if not report.index(offset, index, UTF8, item) or report.passed[index] & kind:
        return
    text = report.pool.utf8(index) or ""
    known = _WELL_FORMED.get(text, 0)
    if not known & kind:
        if kind == CLASS_SIGNATURE:
            noun, error = "class signature", parse_class_signature(text).error
        elif kind == METHOD_SIGNATURE:
            noun, error = "method signature", parse_method_signature(text).error
        else:
            noun, error = "field signature", parse_field_signature(text).error
        if error is not None:
            rule = rules.LIMIT if "past the limit" in error else rules.SIGNATURE
            message = f"{report.label(item)} is {quote(text)}, not a {noun}: {error}"
            report.add(rule, offset, message, (), rules.SIGNATURE.jvms)
        elif len(text) <= _LONGEST_KEPT:
            if len(_WELL_FORMED) >= _SIGNATURES_KEPT:
                _WELL_FORMED.clear()
            _WELL_FORMED[text] = known | kind
    report.passed[index] |= kind

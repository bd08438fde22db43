"""The regions of a view, without the spans of the lines inside them."""

from classfile.listing.writer import SpanWriter


class OutlineWriter(SpanWriter):
    """Marks only the first line of each region, which names it."""

    def mark(
        self,
        kind: str,
        shown: str,
        offset: int = -1,
        size: int = 0,
        value: int = -1,
        text: str = "",
        item: object = None,
    ) -> str:
        if self._in_heading():
            return super().mark(kind, shown, offset, size, value, text, item)
        return shown

    def named(self, owner: str, descriptor: str) -> None:
        pass

    def local(self, slot: int) -> None:
        pass

    def defining(self) -> None:
        if self._in_heading():
            super().defining()

    def _in_heading(self) -> bool:
        return bool(self._open) and self._open[-1].first == len(self.lines)

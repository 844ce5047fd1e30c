"""A text file as blocks of whole rows in UTF-8."""

import codecs
import re
from collections.abc import Iterator

from keyjoint_schedule.pieces.retries import NeedsWholeError, ReadAgainError
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.decoding import EVIDENCE_BYTES, code_page, starting_encoding, without_nuls
from keyjoint_schedule.sources.delimited import with_plain_line_ends

_HEAD_BYTES = 1 << 16
_LINES_TRIED = 200
_LONGEST_IN_BLOCKS = 16
_NUMBER_CELL = re.compile(rb'[,;\t|][ "]*-?\d')


class TextBlocks:
    def __init__(self, file: InputFile, chosen_encoding: str | None, size: int) -> None:
        self._file, self._chosen, self._size = file, chosen_encoding, size
        with file.open() as stream:
            self._mark, self.encoding = starting_encoding(stream.read(_HEAD_BYTES))

    def head(self) -> bytes:
        """Enough to tell the format by, even if the encoding is yet to be found."""
        with self._file.open() as stream:
            return stream.read(_HEAD_BYTES).removeprefix(self._mark).decode(self.encoding, "replace").encode()

    def __iter__(self) -> Iterator[bytes]:
        rest = b""
        for text in self._decoded():
            rest += text
            whole = rest.rstrip(b"\r")  # which may be the first half of a line's end
            rest = with_plain_line_ends(whole) + rest[len(whole) :]
            if cut := _last_cut(rest):
                yield without_nuls(rest[:cut])
                rest = rest[cut:]
            elif len(rest) > _LONGEST_IN_BLOCKS * self._size:
                raise NeedsWholeError
        if rest := without_nuls(with_plain_line_ends(rest.rstrip(b"\r"))):
            yield rest

    def _decoded(self) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        with self._file.open() as stream:
            stream.seek(len(self._mark))
            while True:
                raw = stream.read(self._size)
                try:
                    text = decoder.decode(raw, final=not raw)
                except UnicodeError as error:
                    self._find_encoding(stream.tell() - len(raw) + getattr(error, "start", 0))
                    raise ReadAgainError from None
                if not raw:
                    return
                yield raw if self.encoding == "UTF-8" else text.encode(errors="replace")

    def _find_encoding(self, fault: int) -> None:
        """A file that is damaged is left to the whole reader, which says where."""
        if self._mark or self.encoding != "UTF-8":
            raise NeedsWholeError
        with self._file.open() as stream:
            start = stream.seek(max(fault - EVIDENCE_BYTES // 2, 0))
            self.encoding = self._chosen or code_page(stream.read(EVIDENCE_BYTES), fault - start, self._file.name)
        if codecs.lookup(self.encoding).name == "utf-8":
            raise NeedsWholeError


def _last_cut(text: bytes) -> int:
    """A place between two rows of numbers, so neither in a cell of several lines nor beside a group's name; else 0.

    One outside all quotes is best. A stray inch mark may leave none.
    """
    end, cuts, is_above_row = text.rfind(b"\n"), list[int](), False
    while end > 0 and len(cuts) < _LINES_TRIED:
        start = text.rfind(b"\n", 0, end) + 1
        is_row = text.count(b'"', start, end) % 2 == 0 and bool(_NUMBER_CELL.search(text, start, end))
        if is_row and is_above_row:
            if b'"' not in text or text.count(b'"', 0, end) % 2 == 0:
                return end + 1
            cuts.append(end + 1)
        end, is_above_row = start - 1, is_row
    return cuts[0] if len(cuts) == _LINES_TRIED else 0

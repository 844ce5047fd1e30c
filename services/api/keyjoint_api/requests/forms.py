"""Multipart bodies. Starlette drops a last part that is cut short, and the forces or an option would go with it."""

from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager

from fastapi import HTTPException, Request
from starlette.datastructures import FormData
from starlette.formparsers import MultiPartException, MultiPartParser

_BYTES_AT_ONCE = 2**20
_MOST_FILES = 200


class _Parser(MultiPartParser):
    has_ended = False

    def on_end(self) -> None:
        self.has_ended = True


@asynccontextmanager
async def whole_form(request: Request, longest_field_bytes: int) -> AsyncIterator[FormData]:
    parser = _Parser(
        request.headers, _gathered(request), max_files=_MOST_FILES, max_fields=64, max_part_size=longest_field_bytes
    )
    try:
        form = await parser.parse()
    except MultiPartException as error:
        raise HTTPException(400, error.message) from None
    try:
        if not parser.has_ended:
            raise HTTPException(400, "the form is cut short: it lacks its closing boundary, and nothing was stored")
        yield form
    finally:
        await form.close()


async def _gathered(request: Request) -> AsyncGenerator[bytes]:
    """The parser hands each piece to a thread, which for a small piece takes longer than writing it."""
    pieces, size = [], 0
    async for piece in request.stream():
        pieces.append(piece)
        if (size := size + len(piece)) >= _BYTES_AT_ONCE:
            yield b"".join(pieces)
            pieces, size = [], 0
    yield b"".join(pieces)

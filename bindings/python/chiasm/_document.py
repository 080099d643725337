"""Whole files, translated in their own format."""

from dataclasses import dataclass

from ._native import C, StrPath, create, ffi, file, lib, string


@dataclass(frozen=True)
class TranslatedDocument:
    """The file's new bytes, how many segments were translated, and a message for each one that is left as it was."""

    data: bytes
    translated: int
    failures: list[str]
    #: The segments that are left as they were, since they are below `min_confidence`.
    withheld: int = 0

    def __bytes__(self) -> bytes:
        return self.data


def translate_document(decoder: C, document: bytes, name: StrPath) -> TranslatedDocument:
    if isinstance(document, str):
        raise TypeError("`document` must be bytes, since a file names its own encoding; open it in binary mode")
    source, length = ffi.from_buffer(document), ffi.new("size_t *")
    handle = create("document", lib.chiasm_decoder_translate_document, decoder, source, len(source), file(name))
    first = lib.chiasm_document_bytes(handle, length)
    failures = range(lib.chiasm_document_failure_count(handle))
    return TranslatedDocument(
        bytes(ffi.buffer(first, length[0])),
        lib.chiasm_document_translated(handle),
        [string(lib.chiasm_document_failure(handle, index)) for index in failures],
        lib.chiasm_document_withheld(handle),
    )

"""Models, and translating with them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias, overload

from ._boundaries import Boundaries
from ._document import TranslatedDocument, translate_document
from ._errors import Error
from ._lattice import Lattice
from ._native import (
    C,
    Stored,
    StrPath,
    call,
    create,
    ffi,
    file,
    lib,
    listed,
    own,
    sized,
    string,
    strings,
    text_sets,
    utf8,
)
from ._options import Option
from ._patterns import Patterns
from ._sentence import Sentence
from ._translation import Translation, translations
from ._work import Progress, logged_options, run

Source: TypeAlias = str | Sentence | Lattice

#: The sets of one call's options that keep their decoders.
_VARIANTS = 16
#: The features that only the translations of some inputs have.
_ON_DEMAND = ("Lattice0", "Boundaries0", "Memory0")


class _Weights(dict[str, list[float]]):
    """It lists the features that every translation has, and knows the others too."""

    def __init__(self, listed: Mapping[str, list[float]]) -> None:
        super().__init__(listed)
        self.unlisted: dict[str, list[float]] = {}

    def __missing__(self, name: str) -> list[float]:
        return self.unlisted[name]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self.unlisted

    def get(self, name: str, default: Any = None) -> Any:
        return super().get(name, self.unlisted.get(name, default))


class _Layer:
    """What the models that share their corrections know of those."""

    def __init__(self, file: Path | None) -> None:
        #: A file that has them all, unless they have changed since it was opened or written.
        self.file = file


class Model(Stored):
    """A `.chiasm` file or a `moses.ini`, with the options to translate under. Any threads may share it."""

    def __init__(
        self,
        path: StrPath,
        *,
        patterns: Patterns | None = None,
        weights: Mapping[str, Sequence[float]] | None = None,
        glossary: Mapping[str, str] | StrPath | None = None,
        **options: Option,
    ) -> None:
        self._handle = create("model", lib.chiasm_model_open, file(path))
        self._stored_at(path)
        self._layer = _Layer(self.path)
        self._configure({"patterns": patterns, "weights": weights, "glossary": glossary, **options})

    def with_options(self, **settings: Any) -> Model:
        """The same model and corrections in memory, with these arguments of the constructor over its own."""
        model = self._of(self._handle)
        model.path, model._layer = self.path, self._layer
        weights = {**(self._given.get("weights") or {}), **(settings.get("weights") or {})}
        model._configure({**self._given, **settings, "weights": weights})
        return model

    def translate(self, source: Source, **options: Option) -> Translation:
        """The best translation."""
        return Translation(self._under(options)._search(source), 0)

    def nbest(self, source: Source, count: int, **options: Option) -> list[Translation]:
        """Up to `count` distinct translations, best first."""
        return translations(self._under({**options, "nbest": count})._search(source))

    @overload
    def translate_batch(
        self, sources: Iterable[Source], *, return_exceptions: Literal[False] = False, **options: Option
    ) -> list[Translation]: ...

    @overload
    def translate_batch(
        self, sources: Iterable[Source], *, return_exceptions: Literal[True], **options: Option
    ) -> list[Translation | Error]: ...

    def translate_batch(self, sources: Iterable[Source], *, return_exceptions: bool = False, **options: Option) -> Any:
        """Translates on `threads` threads. With `return_exceptions`, a bad sentence's error takes its place."""
        results = self._under(options)._search_all(sources, return_exceptions)
        return [result if isinstance(result, Error) else Translation(result, 0) for result in results]

    def nbest_batch(self, sources: Iterable[Source], count: int, **options: Option) -> list[list[Translation]]:
        return [translations(result) for result in self._under({**options, "nbest": count})._search_all(sources, False)]

    def translate_document(
        self, document: bytes, *, name: StrPath = "document", progress: Progress | None = None, **options: Option
    ) -> TranslatedDocument:
        """Translates the bytes of a PO, XLIFF, HTML or plain text file, which messages call `name`."""
        return run(
            lambda it: translate_document(self._new_decoder(it), document, name),
            {**self._options, **options},
            progress,
        )

    def complete(self, source: str, typed: str, **options: Option) -> Translation:
        """The best translation that starts with `typed`, which may end inside a word. It is never refused."""
        return Translation(self._under(options)._complete(source, typed), 0)

    def completions(self, source: str, typed: str, count: int, **options: Option) -> list[Translation]:
        """Up to `count` of them that differ in what comes next, the likeliest first."""
        return translations(self._under({**options, "nbest": count})._complete(source, typed))

    def learn(self, source: str, target: str) -> None:
        """Learns a correction, which the next sentence on any thread can use. The model's file stays as it is."""
        call(lib.chiasm_model_learn, self._handle, *sized(source), *sized(target))
        self._layer.file = None

    def forget(self, source: str, target: str) -> bool:
        """Forgets a correction, or stops matching a training pair. Tells whether the model had the pair."""
        found = ffi.new("bool *")
        call(lib.chiasm_model_forget, self._handle, *sized(source), *sized(target), found)
        if found[0]:
            self._layer.file = None
        return bool(found[0])

    @property
    def learned(self) -> int:
        """The number of corrections, those in the model's file included."""
        return int(lib.chiasm_model_learned(self._handle))

    def fork(self, *, layer_size: int | str | None = None) -> Model:
        """The same model in memory, with corrections of its own that start as a copy and may take `layer_size`."""
        options = logged_options({} if layer_size is None else {"layer_size": layer_size})
        model = self._of(create("model", lib.chiasm_model_fork, self._handle, options))
        model.path, model._layer = self.path, _Layer(self._layer.file)
        model._configure(self._given)
        return model

    def save(self, output: StrPath) -> None:
        """Writes the model with all that it has learned. `output` may be its own file."""
        call(lib.chiasm_model_save, self._handle, file(output))
        self._layer.file = Path(output).absolute()

    def sentence(self, source: str | Lattice) -> Sentence:
        """An input that can be given constraints."""
        return Sentence(self, source)

    @property
    def weights(self) -> dict[str, list[float]]:
        """Each feature's weights. `Lattice0`, `Boundaries0` and `Memory0` can be looked up even if not listed."""
        decoder, values, count = self._decoder(), ffi.new("const float **"), ffi.new("size_t *")

        def read(name: str) -> list[float]:
            call(lib.chiasm_decoder_weights, decoder, utf8(name), values, count)
            return list(values[0][0 : count[0]])

        indices = range(lib.chiasm_decoder_feature_count(decoder))
        names = [string(lib.chiasm_decoder_feature_name(decoder, index)) for index in indices]
        weights = _Weights({name: read(name) for name in [*names, *(self._given.get("weights") or {})]})
        for name in _ON_DEMAND:
            with suppress(Error):
                weights.unlisted[name] = read(name)
        self._idle.append(decoder)
        return weights

    def predict_boundaries(self, source: Source) -> Boundaries:
        """What the model's classifiers say."""
        return Boundaries._of(
            create("boundaries", lib.chiasm_model_predict_boundaries, self._handle, self._read(source))
        )

    def graph(self, source: Source) -> Lattice:
        """The pattern graph that is searched for a sentence."""
        return Lattice._of(create("lattice", lib.chiasm_decoder_graph, self._decoder(), self._read(source)))

    def explain(self, sources: Iterable[Source], output: StrPath) -> None:
        """Writes an HTML page on why these sentences are translated as they are."""
        sentences = [self._read(source) for source in listed(sources, "sources")]
        call(lib.chiasm_decoder_explain, self._decoder(), sentences, len(sentences), file(output))

    def tune(
        self,
        sources: Iterable[str],
        references: Iterable[Iterable[str]],
        output: StrPath,
        *,
        progress: Progress | None = None,
        **options: Option,
    ) -> Model:
        """Writes the model with the weights that translate `sources` best. Each of `references` is a whole text."""
        texts, count = strings(sources, "sources")
        arguments = self._handle, texts, count, *text_sets(references, count, "references"), file(output)
        run(
            lambda it: create("model", lib.chiasm_model_tune, *arguments, self._equip(it)),
            {**self._options, **options},
            progress,
        )
        return Model(output)

    def pack(self, output: StrPath, *, progress: Progress | None = None, **options: Option) -> Model:
        """Writes the model in its packed form. Nothing is left out, unless `max_size` calls for it."""
        run(lambda it: call(lib.chiasm_model_pack, self._handle, file(output), it), options, progress)
        return Model(output)

    def export(self, folder: StrPath) -> None:
        """Writes a `moses.ini` with its tables into a new or empty folder."""
        run(lambda it: call(lib.chiasm_model_export, self._handle, file(folder), it), {})

    def verify(self) -> None:
        """Checks every byte against its checksum."""
        call(lib.chiasm_model_verify, self._handle)

    def __reduce__(self) -> str | tuple[Any, ...]:
        if self._layer.file is None:
            self._unpicklable("no file has what it has learned, so save it first")
        return partial(type(self), **self._settings()), (self._layer.file,)

    def _settings(self) -> dict[str, Any]:
        return self._given

    def _configure(self, settings: dict[str, Any]) -> None:
        self._given = settings
        self._options = {name: it for name, it in settings.items() if name not in ("patterns", "weights", "glossary")}
        self._variants: dict[tuple[tuple[str, Option], ...], Model] = {}
        # A decoder serves one thread at a time. Making the first one now finds any wrong setting.
        self._idle: list[C] = []
        self._idle.append(self._decoder())

    def _equip(self, options: C) -> C:
        patterns, glossary = self._given.get("patterns"), self._given.get("glossary")
        if patterns is not None:
            call(lib.chiasm_options_set_patterns, options, patterns._handle)
        if isinstance(glossary, Mapping):
            for term, translation in glossary.items():
                call(lib.chiasm_options_add_glossary_entry, options, utf8(term), utf8(translation))
        elif glossary is not None:
            call(lib.chiasm_options_set, options, b"glossary", file(glossary))
        return options

    def _decoder(self) -> C:
        try:
            return self._idle.pop()
        except IndexError:
            return self._new_decoder(logged_options(self._options))

    def _new_decoder(self, options: C) -> C:
        decoder = create("decoder", lib.chiasm_decoder_new, self._handle, self._equip(options))
        for name, weights in (self._given.get("weights") or {}).items():
            call(lib.chiasm_decoder_set_weights, decoder, utf8(name), list(weights), len(weights))
        return decoder

    def _under(self, options: dict[str, Option]) -> Model:
        if not options:
            return self
        key = tuple(options.items())
        model = self._variants.get(key)
        if model is None:
            if len(self._variants) >= _VARIANTS:
                self._variants.clear()
            model = self._variants[key] = self.with_options(**options)
        return model

    def _read(self, source: Source) -> C:
        return (source if isinstance(source, Sentence) else Sentence(self, source))._handle

    def _search(self, source: Source) -> C:
        decoder = self._decoder()
        try:
            if isinstance(source, str):
                return create("result", lib.chiasm_decoder_translate, decoder, *sized(source))
            return create("result", lib.chiasm_decoder_translate_sentence, decoder, self._read(source))
        finally:
            self._idle.append(decoder)

    def _complete(self, source: str, typed: str) -> C:
        # The decoder that was put back last comes out first, so one editor keeps the one that has its sentence.
        decoder = self._decoder()
        try:
            return create("result", lib.chiasm_decoder_complete, decoder, *sized(source), *sized(typed))
        finally:
            self._idle.append(decoder)

    def _search_all(self, sources: Iterable[Source], keep_errors: bool) -> list[C]:
        def prepared(source: Source) -> C:
            try:
                # Only a decoder reads tags and lattices from text, so such lines go one by one.
                return ffi.NULL if is_special and isinstance(source, str) else self._read(source)
            except Error:
                return ffi.NULL

        def alone(index: int) -> C:
            try:
                return self._search(inputs[index])
            except Error as error:
                if keep_errors:
                    return error
                raise type(error)(f"sources[{index}]: {error}") from None

        inputs, is_special = listed(sources, "sources"), bool({"tagged", "lattices"} & self._options.keys())
        sentences, decoder = [prepared(source) for source in inputs], self._decoder()
        results = ffi.new("chiasm_result *[]", len(inputs))
        lib.chiasm_decoder_translate_batch(decoder, sentences, len(inputs), results, ffi.NULL, ffi.NULL)
        self._idle.append(decoder)
        owned = [own("result", result) if result else None for result in results]
        # The batch gives only its first error, so each failure is tried again for its own.
        return [alone(index) if result is None else result for index, result in enumerate(owned)]


def import_moses(ini: StrPath, output: StrPath, *, progress: Progress | None = None, **options: Option) -> Model:
    """Turns a `moses.ini` and its files into one model file, and opens that."""
    run(lambda it: call(lib.chiasm_import, file(ini), file(output), it), options, progress)
    return Model(output)


def is_model_file(path: Path) -> bool:
    """Whether a file that opens as a model is one of ours, and so needs no others."""
    with path.open("rb") as stream:
        return b"CHIASM" in stream.read(8).upper()

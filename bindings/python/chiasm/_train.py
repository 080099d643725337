"""From parallel text to a tuned model."""

from collections.abc import Callable, Iterable, Mapping

from ._corpus import Corpus, corpus_files
from ._model import Model
from ._native import C, StrPath, call, create, ffi, file, lib, listed
from ._options import Option
from ._work import Progress, run


def train(
    source: Corpus,
    target: Corpus | None,
    output: StrPath,
    *,
    corpora: Iterable[StrPath] = (),
    dev_source: Corpus | None = None,
    dev_targets: Iterable[Corpus] = (),
    links: Corpus | None = None,
    monolingual: Iterable[Corpus] = (),
    source_treebank: StrPath | None = None,
    target_treebank: StrPath | None = None,
    progress: Progress | None = None,
    **options: Option,
) -> Model:
    """Trains, tunes, writes `output` and opens it.

    Without `target`, `source` is a file with both sides, such as a table, TMX or PO, or a folder of them, and
    `corpora` are more such files and folders.
    """
    others: dict[str, list[Corpus | None]] = {
        "corpus": [*listed(corpora, "corpora")],
        "dev-source": [dev_source],
        "dev-target": [*listed(dev_targets, "dev_targets")],
        "links": [links],
        "monolingual": [*listed(monolingual, "monolingual")],
        "source-treebank": [source_treebank],
        "target-treebank": [target_treebank],
    }
    return train_by(lambda *it: call(lib.chiasm_train, *it), source, target, output, others, options, progress)


def train_by(
    start: Callable[[C, C, C], None],
    source: Corpus,
    target: Corpus | None,
    output: StrPath,
    others: Mapping[str, Iterable[Corpus | None]],
    options: Mapping[str, Option],
    progress: Progress | None,
) -> Model:
    """`start` gets the C inputs, output and options. `others` are the further texts by role."""
    with corpus_files(options.get("temp_dir")) as path_of:
        sides = path_of(source, "source"), ffi.NULL if target is None else path_of(target, "target")
        inputs = create("inputs", lib.chiasm_inputs_new, *sides)
        for role, texts in others.items():
            for index, corpus in enumerate(texts):
                if corpus is not None:
                    call(lib.chiasm_inputs_add, inputs, role.encode(), path_of(corpus, f"{role}-{index}"))
        run(lambda it: start(inputs, file(output), it), options, progress)
    return Model(output)

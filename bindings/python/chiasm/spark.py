"""Training on DataFrame columns, translating them and aligning them on Apache Spark. Executors need this package."""

import os
import pickle
import shutil
import tempfile
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, TypeAlias
from urllib.parse import unquote, urlsplit
from weakref import WeakKeyDictionary

from pyspark import SparkContext, SparkFiles
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql.functions import col, udf

from ._aligner import Aligner
from ._cluster import run_task
from ._corpus import Corpus
from ._errors import FileError, InvalidArgumentError, LimitError, UnsatisfiableError
from ._model import Model, import_moses, is_model_file
from ._native import C, Stored, StrPath, call, ffi, lib, listed
from ._options import Option, c_options
from ._train import train_by
from ._work import Progress

__all__ = ["align", "nbest", "train", "train_aligner", "translate"]

#: Whether a row that the library refuses, such as an overlong one, fails the job or gives null.
Errors: TypeAlias = Literal["raise", "null"]

_ALIGNMENT = (
    "struct<source_tokens:array<string>,target_tokens:array<string>,links:array<struct<source:int,target:int>>>"
)

# On the driver: the name under which each file has gone to a context's executors.
_shipped: WeakKeyDictionary[SparkContext, dict[object, str]] = WeakKeyDictionary()
_shipping = threading.Lock()


def translate(column: Column | str, model: Model | StrPath, *, errors: Errors = "raise", **options: Option) -> Column:
    """The translation of a string column. `model` is a Model, a path on the driver, or a URI that Spark can fetch."""
    opened = _ship_model(model, options)
    return _per_row(lambda text: opened().translate(text).text, "string", errors, column).alias("translation")


def nbest(
    column: Column | str, model: Model | StrPath, count: int, *, errors: Errors = "raise", **options: Option
) -> Column:
    """Up to `count` translations of each row, best first, as an array of structs with `text` and `score`."""
    c_options({"nbest": count})
    opened = _ship_model(model, options)

    def ranked(text: str) -> list[tuple[str, float]]:
        return [(translation.text, translation.score) for translation in opened().nbest(text, count)]

    return _per_row(ranked, "array<struct<text:string,score:double>>", errors, column).alias("translations")


def align(
    source: Column | str, target: Column | str, aligner: Aligner | StrPath, *, errors: Errors = "raise"
) -> Column:
    """A struct for each pair of strings, with `source_tokens`, `target_tokens`, and the `links` that count them."""
    if not isinstance(aligner, Aligner) and not _is_uri(aligner):
        aligner = Aligner(aligner)
    opened = _ship(Aligner, aligner)

    def aligned(source: str, target: str) -> tuple[object, ...]:
        found = opened().align(source, target)
        return found.source_tokens, found.target_tokens, [tuple(link) for link in found.links]

    return _per_row(aligned, _ALIGNMENT, errors, source, target).alias("alignment")


def train_aligner(frame: DataFrame, source: Column | str, target: Column | str, **options: Any) -> Aligner:
    """Learns an aligner on the driver, in whose memory the pairs must fit. Rows with a null are left out."""
    sides: tuple[list[str], list[str]] = ([], [])
    for pair in _pairs(frame, source, target):
        for side, text in zip(sides, pair, strict=True):
            side.append(text)
    return Aligner.train(*sides, **options)


def train(
    frame: DataFrame,
    source: Column | str,
    target: Column | str,
    output: StrPath,
    *,
    dev_source: Corpus | None = None,
    dev_targets: Iterable[Corpus] = (),
    monolingual: Iterable[Corpus] = (),
    staging: str | None = None,
    task_memory: str | int = "512M",
    progress: Progress | None = None,
    **options: Option,
) -> Model:
    """Trains the model that `chiasm.train` would, writes it to `output` on the driver, and opens it.

    The executors align the words, and count the phrases and n-grams, each task within `task_memory`. The driver
    takes the rows one partition at a time, keeps them on its disk, and packs and tunes. Rows with a null are left out.
    Executors read their text from the driver's `temp_dir`, or else from under `staging`, a URI such as `hdfs:///tmp`.
    """
    context, failures = frame.sparkSession.sparkContext, list[BaseException]()
    of_tasks: dict[str, Option] = {"memory": task_memory, "threads": context.getConf().get("spark.task.cpus", "1")}
    # Mistakes are found before any row is read.
    for settings in (options, of_tasks):
        c_options(settings)
    _check_writable(output)

    def cluster(_: C, folder: C, shards: int, steps: int) -> int:
        try:
            run_task(context, Path(os.fsdecode(ffi.string(folder))), shards, steps, staging, of_tasks)
        except BaseException as failure:
            failures.append(failure)
        return len(failures)

    def start(inputs: C, path: C, settings: C) -> None:
        callback = ffi.callback("chiasm_cluster", cluster)
        try:
            call(lib.chiasm_train_on_cluster, inputs, path, settings, callback, ffi.NULL)
        finally:
            if failures:
                raise failures[0]

    others: dict[str, list[Corpus | None]] = {
        "dev-source": [dev_source],
        "dev-target": [*listed(dev_targets, "dev_targets")],
        "monolingual": [*listed(monolingual, "monolingual")],
    }
    parent = options.get("temp_dir")
    with tempfile.TemporaryDirectory(prefix="chiasm-", dir=None if parent is None else str(parent)) as folder:
        sides = Path(folder, "source"), Path(folder, "target")
        with sides[0].open("w", encoding="utf-8") as sources, sides[1].open("w", encoding="utf-8") as targets:
            for pair in _pairs(frame, source, target):
                sources.write(pair[0] + "\n")
                targets.write(pair[1] + "\n")
        return train_by(start, *sides, output, others, options, progress)


def _check_writable(output: StrPath) -> None:
    if not os.access(Path(output).absolute().parent, os.W_OK):
        raise FileError(f"{output}: cannot write; name a file in a folder of the driver")


def _pairs(frame: DataFrame, source: Column | str, target: Column | str) -> Iterator[list[str]]:
    """The rows without a null, each text on one line."""
    pairs = frame.select(_text(source).alias("source"), _text(target).alias("target")).dropna()
    for pair in pairs.toLocalIterator():
        yield [text.replace("\r", " ").replace("\n", " ") for text in pair]


def _text(column: Column | str) -> Column:
    return (col(column) if isinstance(column, str) else column).cast("string")


def _per_row(function: Callable[..., object], schema: str, errors: Errors, *columns: Column | str) -> Column:
    if errors not in ("raise", "null"):
        raise InvalidArgumentError(f'`errors` is {errors!r}; use "raise" or "null"')

    def chiasm(*texts: str | None) -> object:
        try:
            return None if None in texts else function(*texts)
        except (InvalidArgumentError, LimitError, UnsatisfiableError) as error:
            if errors == "null":
                return None
            raise type(error)(f'{error} (in the row {texts[0]!r:.60}; errors="null" skips such rows)') from None

    # Without Arrow, executors need neither pyarrow nor pandas; the search is nearly all of the cost either way.
    return udf(chiasm, schema, useArrow=False)(*map(_text, columns))


def _is_uri(path: StrPath) -> bool:
    return isinstance(path, str) and "://" in path


def _ship_model(model: Model | StrPath, options: dict[str, Option]) -> Callable[[], Any]:
    # Whatever can be wrong is found on the driver, before any task starts.
    if isinstance(model, Model):
        return _ship(Model, model.with_options(**options))
    if _is_uri(model):
        c_options(options)
        return _ship(Model, model, options)
    return _ship(Model, Model(model).with_options(**options))


def _ship(kind: type[Stored], item: Stored | StrPath, options: dict[str, Option] | None = None) -> Callable[[], Any]:
    """Sends a file to the executors unless they have it, and gives the function that opens it there."""
    context = SparkSession.active().sparkContext
    with _shipping:
        names = _shipped.setdefault(context, {})
        identity = _identity(item)
        if identity not in names:
            path = _snapshot(item) if isinstance(item, Stored) else os.fspath(item)
            context.addFile(path)
            names[identity] = os.path.basename(path if isinstance(item, Stored) else unquote(urlsplit(path).path))
    name, settings = names[identity], pickle.dumps(item._settings() if isinstance(item, Stored) else options or {})
    return lambda: _configured(kind is Model, name, settings)


def _identity(item: Stored | StrPath) -> object:
    """What is equal for two uses of one file, and differs once it has been replaced."""
    if not isinstance(item, Stored) or item.path is None:
        return item
    status = item.path.stat()
    return item.path, status.st_ino, status.st_size, status.st_mtime_ns


def _snapshot(item: Stored) -> str:
    """Spark knows files by their last name, and reads them late; so each gets a name and a link of its own."""
    path = Path(SparkFiles.getRootDirectory(), "chiasm", f"{uuid.uuid4().hex}.chiasm")
    path.parent.mkdir(exist_ok=True)
    if item.path is None:
        # A copy, so that the caller's aligner does not take this file for its own.
        Aligner._of(item._handle).save(path)
    elif not is_model_file(item.path):
        import_moses(item.path, path)
    else:
        try:
            os.link(item.path.resolve(), path)
        except OSError:
            shutil.copyfile(item.path, path)
    return str(path)


# These two run on the executors, whose Python workers outlive their tasks.


@lru_cache(maxsize=64)
def _mapped(name: str) -> Model:
    return Model(SparkFiles.get(name))


@lru_cache(maxsize=64)
def _configured(is_model: bool, name: str, settings: bytes) -> Any:
    if is_model:
        return _mapped(name).with_options(**pickle.loads(settings))
    return Aligner(SparkFiles.get(name), **pickle.loads(settings))

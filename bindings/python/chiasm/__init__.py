"""Statistical machine translation with control over word order."""

from . import _native
from ._aligner import Aligner, Alignment
from ._boundaries import Boundaries, BoundaryClassifiers
from ._combine import combine, tune_combination
from ._document import TranslatedDocument
from ._errors import (
    CancelledError,
    Error,
    FileError,
    FormatError,
    InternalError,
    InvalidArgumentError,
    LimitError,
    UnsatisfiableError,
    UnsupportedError,
)
from ._language_model import LanguageModel
from ._lattice import Arc, Lattice
from ._model import Model, import_moses
from ._patterns import Patterns, Tagger
from ._score import Score, Significance, score
from ._sentence import Sentence
from ._tokenizer import Tokenizer
from ._train import train
from ._translation import Link, Phrase, Translation

__version__ = _native.string(_native.lib.chiasm_version())

__all__ = [
    "Aligner",
    "Alignment",
    "Arc",
    "Boundaries",
    "BoundaryClassifiers",
    "CancelledError",
    "Error",
    "FileError",
    "FormatError",
    "InternalError",
    "InvalidArgumentError",
    "LanguageModel",
    "Lattice",
    "LimitError",
    "Link",
    "Model",
    "Patterns",
    "Phrase",
    "Score",
    "Sentence",
    "Significance",
    "Tagger",
    "Tokenizer",
    "TranslatedDocument",
    "Translation",
    "UnsatisfiableError",
    "UnsupportedError",
    "combine",
    "import_moses",
    "score",
    "train",
    "tune_combination",
]

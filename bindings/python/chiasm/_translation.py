"""What a decoder returns."""

import math
from functools import cached_property
from typing import Any, NamedTuple

from ._native import C, characters, lent, lib, string


class Link(NamedTuple):
    """A source token and a target token that translate each other, by position."""

    source: int
    target: int


class Phrase(NamedTuple):
    """A run of source tokens and the run of target tokens that translates it."""

    source: range
    target: range


class Translation:
    """One translation of a sentence. All but its text and score is read from the library when first asked for."""

    text: str
    #: The sum of the feature values times their weights. Higher is better.
    score: float

    def __init__(self, result: C, rank: int) -> None:
        self._place = (result, rank)
        self.text = string(lib.chiasm_result_text(result, rank))
        self.score = lib.chiasm_result_score(result, rank)

    @cached_property
    def features(self) -> dict[str, list[float]]:
        """Each feature's unweighted values."""
        result, rank = self._place
        return {
            string(lib.chiasm_result_feature_name(result, at)): lent(lib.chiasm_result_feature_values, result, rank, at)
            for at in range(lib.chiasm_result_feature_count(result))
        }

    @cached_property
    def phrases(self) -> list[Phrase]:
        """The phrases, in target order."""
        return [
            Phrase(range(pair.source.start, pair.source.end), range(pair.target.start, pair.target.end))
            for pair in lent(lib.chiasm_result_phrases, *self._place)
        ]

    @cached_property
    def links(self) -> list[Link]:
        """The links between source and target tokens."""
        return [Link(link.source, link.target) for link in lent(lib.chiasm_result_links, *self._place)]

    @cached_property
    def offsets(self) -> list[tuple[int, int]]:
        """Where each target token starts and ends in `text`."""
        return characters(self.text, ((span.start, span.end) for span in lent(lib.chiasm_result_offsets, *self._place)))

    @property
    def tokens(self) -> list[str]:
        """The target tokens, as they are written in `text`."""
        return [self.text[start:end] for start, end in self.offsets]

    @cached_property
    def origins(self) -> list[str]:
        """Where each token comes from: `model`, `memory`, `glossary`, `copied`, `guessed` or `given`."""
        return [string(lib.chiasm_result_origin(*self._place, token)) for token in range(len(self.offsets))]

    @cached_property
    def confidence(self) -> float | None:
        """How good it is likely to be, from 0 to 1. It needs the option `confidence=True`."""
        confidence: float = lib.chiasm_result_confidence(*self._place)
        return None if math.isnan(confidence) else confidence

    @cached_property
    def word_confidences(self) -> list[float] | None:
        """For each token, the chance that a person's translation has it too. It needs the same option."""
        return None if self.confidence is None else lent(lib.chiasm_result_word_confidences, *self._place)

    @cached_property
    def match(self) -> int | None:
        """How close the memory's best match for the source is, in percent, if it has a close one."""
        return int(lib.chiasm_result_match(*self._place)) or None

    @cached_property
    def violations(self) -> int:
        """How many of its phrases and their joins violate translation boundaries."""
        return int(lib.chiasm_result_violations(*self._place))

    @cached_property
    def boundaries_relaxed(self) -> bool:
        """Whether hard boundaries left no translation, so that they were made soft."""
        return bool(lib.chiasm_result_boundaries_relaxed(self._place[0]))

    def __getstate__(self) -> dict[str, Any]:
        lazy = [name for name, member in vars(Translation).items() if isinstance(member, cached_property)]
        return {name: getattr(self, name) for name in ["text", "score", *lazy]}

    def __eq__(self, other: object) -> bool:
        return self.__getstate__() == other.__getstate__() if isinstance(other, Translation) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.text)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Translation(text={self.text!r}, score={self.score:.4f})"


def translations(result: C) -> list[Translation]:
    return [Translation(result, rank) for rank in range(lib.chiasm_result_count(result))]

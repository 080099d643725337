"""Learning, completing and confidence."""

import pickle
from pathlib import Path

import pytest

import chiasm


def test_a_fork_learns_alone_and_its_variants_learn_with_it(toy: chiasm.Model) -> None:
    project = toy.fork()
    wide = project.with_options(beam=100)
    project.learn("veo el lince", "i see the lynx")
    translation = wide.translate("el lince duerme")
    assert (translation.text, translation.origins[1]) == ("the lynx sleeps", "memory")
    assert (project.translate("veo el lince").match, project.learned, toy.learned) == (100, 1, 0)
    assert toy.translate("el lince").origins == ["model", "copied"]
    assert toy.translate("el lince").match is None
    assert project.forget("veo el lince", "i see the lynx")
    assert not project.forget("veo el lince", "i see the lynx")
    assert wide.translate("el lince").text == "the lince"


def test_an_unfit_pair_and_a_full_layer_are_refused(toy: chiasm.Model) -> None:
    with pytest.raises(chiasm.InvalidArgumentError, match="no words"):
        toy.fork().learn("el lince", " ")
    with pytest.raises(chiasm.LimitError, match="layer-size"):
        toy.fork(layer_size=100).learn("el lince", "the lynx")


def test_a_model_is_pickled_only_once_its_corrections_are_saved(trained: chiasm.Model, tmp_path: Path) -> None:
    project = trained.fork()
    project.learn("El lince duerme.", "The lynx is asleep.")
    with pytest.raises(TypeError, match="save it first"):
        pickle.dumps(project)
    project.save(tmp_path / "project.chiasm")
    assert pickle.loads(pickle.dumps(project)).translate("El lince duerme.").text == "The lynx is asleep."


def test_typed_text_is_completed(toy: chiasm.Model) -> None:
    assert toy.complete("la casa verde", "that gr").text == "that green house"
    assert [it.text for it in toy.completions("la casa verde", "the green ho", 2)] == [
        "the green house",
        "the green home",
    ]


def test_confidences_come_when_they_are_asked_for(toy: chiasm.Model) -> None:
    assert toy.translate("la casa zork").word_confidences is None
    translation = pickle.loads(pickle.dumps(toy.translate("la casa zork", confidence=True)))
    by_word = dict(zip(translation.tokens, translation.word_confidences, strict=True))
    assert 0 < by_word["zork"] < by_word["the"] < 1
    assert toy.translate_document(b"la casa zork\n", min_confidence=0.999).withheld == 1

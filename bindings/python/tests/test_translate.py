import math

import pytest

import chiasm
from chiasm import Boundaries, Lattice, Patterns


def test_a_translation_has_its_parts(toy):
    best = toy.translate("la casa verde")
    assert best.text == str(best) == "the green house"
    assert best.tokens == ["the", "green", "house"]
    assert best.links == [(0, 0), (2, 1), (1, 2)]
    assert [(phrase.source.start, phrase.target.start) for phrase in best.phrases] == [(0, 0), (2, 1), (1, 2)]
    assert best.features["LM0"] == pytest.approx([4 * -0.5 * math.log(10)])
    terms = [zip(values, toy.weights[name], strict=True) for name, values in best.features.items()]
    assert best.score == pytest.approx(sum(value * weight for term in terms for value, weight in term))
    assert toy.translate("").text == ""


def test_offsets_count_characters(trained):
    text = "¿Dónde está 北京😀?"
    sentence, best = trained.sentence(text), trained.translate(text)
    assert [text[start:end] for start, end in sentence.offsets][:3] == ["¿", "Dónde", "está"]
    assert "".join(best.tokens) == best.text.replace(" ", "")


def test_options_apply_to_a_model_or_to_one_call(toy):
    monotone = toy.with_options(reordering="monotone")
    assert monotone.translate("la casa verde").text == "the house green"
    assert monotone.translate("la casa verde", reordering="itg", distortion_limit=None).text == "the green house"
    assert toy.translate("la casa verde", distortion_limit=0).text == "the house green"
    assert toy.translate("la casa verde").text == "the green house"
    assert toy.with_options(weights={"Distortion0": [100]}).translate("la casa verde").text == "the house green"


def test_nbest_lists_are_distinct_and_ranked(toy):
    ranked = toy.nbest("la casa verde", 5)
    assert [it.text for it in ranked[:2]] == ["the green house", "the green home"]
    assert len({it.text for it in ranked}) == 5
    assert sorted(ranked, key=lambda it: -it.score) == ranked


def test_a_batch_equals_single_calls(trained, lines):
    batch = trained.translate_batch(iter(lines("unseen.es")), threads=2)
    assert [it.text for it in batch] == lines("unseen.en")
    assert batch == [trained.translate(line) for line in lines("unseen.es")]
    assert trained.nbest_batch(lines("unseen.es"), 3) == [trained.nbest(line, 3) for line in lines("unseen.es")]
    assert trained.translate_batch([]) == []


def test_a_batch_names_its_bad_sentence_or_returns_the_error(toy):
    impossible = toy.sentence("la casa").require_target("a whale")
    batch = ["el gato", impossible, "casa " * 3000, impossible, "la casa"]
    first, *errors, last = toy.translate_batch(batch, return_exceptions=True)
    assert (first.text, last.text) == ("the cat", "the house")
    assert list(map(type, errors)) == [chiasm.UnsatisfiableError, chiasm.LimitError, chiasm.UnsatisfiableError]
    with pytest.raises(chiasm.UnsatisfiableError, match=r"sources\[1\]: no translation"):
        toy.translate_batch(batch)


@pytest.mark.parametrize(
    ("constrain", "expected"),
    [
        (lambda it: it.force(1, 2, "villa").add_wall(1).add_wall(2), "the villa green"),
        (lambda it: it.suggest(1, 2, "villa", 1e-9), "the green house"),
        (lambda it: it.add_wall(2), "the house green"),
        (lambda it: it.add_zone(0, 2), "the house green"),
        (lambda it: it.require_prefix("the home"), "the home green"),
        (lambda it: it.require_target("green the home"), "green the home"),
    ],
)
def test_constraints(toy, constrain, expected):
    assert toy.translate(constrain(toy.sentence("la casa verde"))).text == expected


def test_a_refused_constraint_changes_nothing(toy):
    sentence = toy.sentence("la casa verde").add_wall(2)
    for start, end in [(2, 9), (-1, 2)]:
        with pytest.raises(chiasm.InvalidArgumentError):
            sentence.force(start, end, "x")
    assert toy.translate(sentence.require_prefix("the home")).text == "the home green"


def test_boundaries_constrain_any_model(toy):
    sentence = toy.sentence("la casa verde").set_boundaries(Boundaries([True, False, False], [False, True, True]))
    assert toy.translate(sentence, boundaries="hard").text == "the house green"
    free = toy.translate(sentence.set_boundary_penalty(0))
    assert (free.text, free.violations, free.boundaries_relaxed) == ("the green house", 1, False)


def test_patterns_give_the_only_other_orders(toy):
    patterns = Patterns([(["NOUN", "ADJ"], [1, 0])])
    model = toy.with_options(patterns=patterns)
    tagged = toy.sentence("la casa verde").set_tags(["DET", "NOUN", "ADJ"])
    assert model.translate(tagged).text == "the green house"
    assert model.translate(toy.sentence("la casa verde").set_tags("XYZ"[at] for at in range(3))).text.endswith("green")
    graph = patterns.graph(["la", "casa", "verde"], ["DET", "NOUN", "ADJ"])
    assert sorted(arc.position for arc in graph.arcs) == [0, 1, 1, 2, 2]
    assert model.graph(tagged) == graph
    assert len(patterns) == 1


def test_lattices_are_translated_and_their_words_stay_text(toy):
    lattice = Lattice([(0, 1, "el"), (1, 2, "gato", -0.1), (1, 2, "it's\\\"<b>", -0.1)])
    assert toy.translate(lattice).text == "the cat"
    assert [arc.word for arc in Lattice.from_plf(lattice.to_plf()).arcs] == [arc.word for arc in lattice.arcs]
    assert "it's\\\\\\\"<b>" in lattice.to_dot()


@pytest.mark.parametrize(
    ("act", "error", "words"),
    [
        (lambda toy: chiasm.Model("absent.chiasm"), chiasm.FileError, "absent.chiasm"),
        (lambda toy: chiasm.Model("absent\0.chiasm"), chiasm.InvalidArgumentError, "NUL"),
        (lambda toy: chiasm.Model(toy.path, bean=5), chiasm.InvalidArgumentError, "no option `bean`"),
        (lambda toy: toy.translate("la", beam=0), chiasm.InvalidArgumentError, "beam"),
        (lambda toy: toy.translate("la\0casa"), chiasm.InvalidArgumentError, "NUL"),
        (lambda toy: toy.translate("la \ud800"), chiasm.InvalidArgumentError, "UTF-8"),
        (lambda toy: toy.translate("casa " * 3000), chiasm.LimitError, "2000"),
        (lambda toy: toy.translate(b"la casa"), TypeError, "bytes"),
        (lambda toy: toy.translate_batch("la casa"), TypeError, "one string"),
        (lambda toy: toy.translate(chiasm.Model(toy.path).sentence("la")), chiasm.InvalidArgumentError, "another"),
        (lambda toy: toy.with_options(weights={"LM0": [1, 2]}), chiasm.InvalidArgumentError, "LM0"),
        (lambda toy: toy.translate(Lattice([(0, 1, "a"), (1, 0, "b")])), chiasm.FormatError, "cycle"),
        (lambda toy: Boundaries([True], [True, False]), chiasm.InvalidArgumentError, "`ends` has 2"),
        (lambda toy: Patterns([(["A", "B", "C"], [1, 0])]), chiasm.InvalidArgumentError, "`order` has 2"),
    ],
)
def test_bad_input_raises_and_leaves_the_model_usable(toy, act, error, words):
    with pytest.raises(error, match=words):
        act(toy)
    assert toy.translate("el gato").text == "the cat"


def test_a_damaged_model_is_refused(trained, tmp_path):
    (tmp_path / "cut.chiasm").write_bytes(trained.path.read_bytes()[:5000])
    with pytest.raises(chiasm.FormatError, match=r"cut\.chiasm"):
        chiasm.Model(tmp_path / "cut.chiasm")
    trained.verify()


def test_a_sentences_own_boundaries_are_a_feature_like_any_other(trained):
    model = trained
    sentence = model.sentence("el gato negro duerme")
    flags = [True, False, False, False]
    sentence.set_boundaries(Boundaries(flags, [False] * 4))
    for weighted in model, model.with_options(weights={"Boundaries0": [2.5]}):
        best, weights = weighted.translate(sentence), weighted.weights
        assert best.features["Boundaries0"][0] < 0
        total = sum(v * w for name, values in best.features.items() for v, w in zip(values, weights[name], strict=True))
        assert best.score == pytest.approx(total, abs=1e-3)
    assert weights["Boundaries0"] == [2.5]
    assert list(model.weights) == list(model.translate("el gato").features)
    assert "Boundaries0" in list(model.with_options(boundaries="soft").weights)

"""Training, and the parts that serve without a translation model."""

import importlib.metadata
import math
import pickle

import pytest

import chiasm


def test_the_versions_agree():
    assert chiasm.__version__ == importlib.metadata.version("chiasm")


def test_sentences_in_memory_train_the_model_that_files_do(trained, lines, tmp_path):
    model = chiasm.train(lines("train.es"), (line + "\n" for line in lines("train.en")), tmp_path / "model")
    assert model.path.read_bytes() == trained.path.read_bytes()


def test_training_takes_other_inputs_and_options(sample, lines, tmp_path):
    model = chiasm.train(
        sample / "train.es",
        sample / "train.en",
        tmp_path / "model",
        dev_source=lines("unseen.es"),
        dev_targets=[sample / "unseen.en", lines("unseen.en")],
        monolingual=[["The zebra sleeps."]],
        system="btg",
        boundaries="soft",
        tune_rounds=1,
        beam=5,
    )
    assert "Boundaries0" in model.weights
    sentence = model.sentence(lines("unseen.es")[0])
    predicted = model.predict_boundaries(sentence)
    assert predicted.begins == chiasm.BoundaryClassifiers(model.path).predict(sentence.tokens).begins
    assert len(predicted.ends) == len(sentence.tokens)


def test_bad_corpora_are_named_and_leave_nothing(tmp_path):
    with pytest.raises(chiasm.FormatError, match=r"3 lines"):
        chiasm.train(["a", "b", "c"], ["x", "y"], tmp_path / "model")
    with pytest.raises(chiasm.InvalidArgumentError, match=r"`target\[1\]` has a line break"):
        chiasm.train(["a", "b"], ["x", "y\nz"], tmp_path / "model")
    with pytest.raises(TypeError, match="dev_targets"):
        chiasm.train(["a"], ["x"], tmp_path / "model", dev_source="dev.es", dev_targets="dev.en")
    assert not list(tmp_path.iterdir())


def test_import_tune_and_export(toy, tmp_path):
    imported = chiasm.import_moses(toy.path, tmp_path / "toy.chiasm")
    sources, references = (
        ["veo la casa verde", "veo la casa pequeña"],
        ["i see the house green", "i see the house small"],
    )
    tuned = imported.tune(sources, [references], tmp_path / "tuned.chiasm", optimiser="mert")
    assert [it.text for it in tuned.translate_batch(sources)] == references
    assert imported.translate(sources[0]).text == "i see the green house"
    tuned.export(tmp_path / "moses")
    assert chiasm.Model(tmp_path / "moses/moses.ini").translate(sources[0]).text == references[0]


def test_alignment(aligner):
    found = aligner.align("¿Dónde está la bicicleta roja?", "Where is the red bicycle?")
    pairs = {(found.source_tokens[source], found.target_tokens[target]) for source, target in found.links}
    assert pairs >= {("Dónde", "Where"), ("bicicleta", "bicycle"), ("roja", "red")}
    assert found.source_offsets[1] == (1, 6)
    joined = chiasm.Aligner.train(["la casa ||| the house", "la flor ||| the flower", "una casa ||| a house"] * 20)
    assert str(joined.align("una flor", "a flower")) == "0-0 1-1"
    assert joined.align("", "a").links == []


def test_language_models(sample, tmp_path):
    lm = chiasm.LanguageModel(sample / "moses/lm.arpa")
    assert lm.score("the green house") == pytest.approx(4 * -0.5 * math.log(10))
    assert (lm.order, "cat" in lm, "dog" in lm) == (2, True, False)

    lm = chiasm.LanguageModel.train(["red fox", "red hen", "old red fox"], order=3)
    _, state = lm.score_word(lm.start, "red")
    words = ["red", "fox", "hen", "old", "unseen", None]
    assert sum(math.exp(lm.score_word(state, word)[0]) for word in words) == pytest.approx(1)
    lm.save(tmp_path / "lm.arpa")
    assert pickle.loads(pickle.dumps(lm)).score("old hen") == pytest.approx(lm.score("old hen"))


def test_boundaries_of_the_papers_figure(tmp_path):
    """Xiong et al. (2010), Figure 1."""
    links = [(0, 0), (0, 1), (1, 2), (2, 2), (3, 3), (4, 4), (5, 6), (5, 7), (5, 8), (6, 5)]
    true = chiasm.Boundaries.from_links(7, links)
    assert not true.violates(5, 7)
    assert true.violates(4, 6)
    line = " ".join(f"{source}-{target}" for source, target in links)
    classifiers = chiasm.BoundaryClassifiers.train(["a b c d e f g"] * 30, [line] * 30)
    classifiers.save(tmp_path / "classifiers")
    predicted = pickle.loads(pickle.dumps(classifiers)).predict([*"abcdefg"])
    assert (predicted.begins, predicted.ends) == (true.begins, true.ends)

    likely = chiasm.Boundaries.from_probabilities([1, 0.25, 0], [0, 0, 1])
    assert likely.cost(1, 3) == pytest.approx(math.log(4))
    parsed = chiasm.Boundaries.from_brackets("(S (NP (D a) (N b)) (V c))", ["a", "b", "c"])
    assert (parsed.violates(0, 2), parsed.violates(1, 3)) == (False, True)


def test_a_tagger_serves_patterns_from_a_file(toy, tmp_path):
    words = [("la", "DET"), ("casa", "NOUN"), ("verde", "ADJ")]
    rows = "".join(f"{at}\t{word}\t_\t{tag}\t_\t_\t0\t_\t_\t_\n" for at, (word, tag) in enumerate(words, 1))
    (tmp_path / "tree.conllu").write_text((rows + "\n") * 20)
    (tmp_path / "patterns").write_text("NOUN ADJ -> 1 0\n")
    tagger = chiasm.Tagger.train(tmp_path / "tree.conllu")
    assert tagger.tag(["la", "casa", "verde"]) == ["DET", "NOUN", "ADJ"]
    model = toy.with_options(patterns=chiasm.Patterns(tmp_path / "patterns", tagger))
    assert model.translate("la casa verde").text == "the green house"


def test_tokenizer(lines):
    assert chiasm.Tokenizer().tokenize("Hola, mundo.") == ["Hola", ",", "mundo", "."]
    learned = chiasm.Tokenizer.train(lines("train.en"))
    assert learned.tokenize("The cat.") == ["the", "cat", "."]
    assert learned.detokenize(["the", "cat", "."]) == "The cat."


def test_scoring():
    references = [["a b c d e"] * 40]
    perfect, worse = chiasm.score(references[0], references), chiasm.score(["a b c d x"] * 40, references)
    assert perfect.value == pytest.approx(100)
    assert float(worse) == pytest.approx(100 * (4 / 5 * 3 / 4 * 2 / 3 * 1 / 2) ** 0.25)
    assert worse.interval() == pytest.approx((worse.value, worse.value))
    assert max(perfect.compare(worse)) < 0.01
    assert chiasm.score(["a b c d x"], [["a b c d e"]], metric="ter").value == pytest.approx(20)
    with pytest.raises(chiasm.InvalidArgumentError, match=r"`references\[0\]` has 1 lines, not 3"):
        chiasm.score(["a", "b", "c"], [["a"]])
    with pytest.raises(TypeError, match="one string"):
        chiasm.score(["a"], ["a"])


def test_combination(lines, tmp_path):
    truth = [line.split() for line in lines("train.en") if len(line.split()) > 5][:40]

    def spoil(place):
        return [" ".join([*words[:place], f"wrong{place}", *words[place + 1 :]]) for words in truth]

    assert chiasm.combine([spoil(0), spoil(2), spoil(4)], tokenized=True) == list(map(" ".join, truth))
    outputs = [spoil(2), spoil(2), spoil(4)]
    chiasm.tune_combination(outputs, [spoil(4)], tmp_path / "weights", tokenized=True)
    assert chiasm.combine(outputs, weights=tmp_path / "weights", tokenized=True) == spoil(4)


def test_progress_is_reported_and_can_stop_the_work(sample, tmp_path):
    def progress(stage, done, total):
        if "align" in stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        chiasm.train(sample / "train.es", sample / "train.en", tmp_path / "model", progress=progress)
    assert not list(tmp_path.iterdir())


def test_a_glossary_markup_and_the_page(toy, tmp_path):
    assert toy.with_options(glossary={"gato": "lynx"}).translate("el gato").text == "the lynx"
    assert toy.translate_batch(['el <x translation="lynx">gato</x>'], markup="exclusive")[0].text == "the lynx"
    toy.explain(["la casa verde"], tmp_path / "page.html")
    assert "the green house" in (tmp_path / "page.html").read_text()


def test_pack(toy, tmp_path):
    packed = toy.pack(tmp_path / "toy.chiasm", max_size="1M")
    assert packed.translate("la casa verde").text == toy.translate("la casa verde").text
    with pytest.raises(chiasm.InvalidArgumentError, match="the least that would do"):
        packed.pack(packed.path, max_size=100)
    chiasm.Model(packed.path).verify()

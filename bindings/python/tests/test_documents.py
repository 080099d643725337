"""Whole files, in and out."""

import pytest

import chiasm


def test_a_document_goes_from_bytes_to_bytes(trained):
    reports = []
    page = "<p title='El coche es nuevo.'>La casa es grande.</p>"
    document = trained.translate_document(page.encode("utf-16"), progress=lambda *report: reports.append(report[1:]))
    assert bytes(document).decode("utf-16") == "<p title='The car is new.'>The house is big.</p>"
    assert (document.translated, document.failures, reports[-1]) == (2, [], (2, 2))
    catalogue = trained.translate_document(b'msgid "La casa es grande."\nmsgstr ""\n', languages="es,en").data
    assert b"Language: en" in catalogue
    assert catalogue.endswith(b'#, fuzzy\nmsgid "La casa es grande."\nmsgstr "The house is big."\n')


def test_a_bad_segment_is_counted_and_a_bad_document_raises(toy):
    endless = b"a " * 2100
    document = toy.translate_document(b"la casa verde\n" + endless, name="notes.txt")
    assert document.data == b"the green house\n" + endless
    assert [failure[:12] for failure in document.failures] == ["notes.txt:2:"]
    with pytest.raises(chiasm.FormatError, match="document:2:"):
        toy.translate_document(b'msgid "a"\nmsgstr "b\n')
    with pytest.raises(TypeError, match="bytes"):
        toy.translate_document("<p>la casa</p>")


def test_training_takes_folders_and_several_corpora(tmp_path):
    (tmp_path / "po").mkdir()
    (tmp_path / "po/a.po").write_text('msgid "casa"\nmsgstr "house"\n')
    (tmp_path / "more.tsv").write_text("perro\tdog\n")
    model = chiasm.train(tmp_path / "po", None, tmp_path / "model", corpora=[tmp_path / "more.tsv"])
    assert [model.translate(word).text for word in ("casa", "perro")] == ["house", "dog"]

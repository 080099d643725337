"""The figures of docs/learning.md and docs/completion.md.

    python benches/editor.py [memory streams terms growth completion confidence thot]

It needs the Python package, polib and CHIASM_DATA; the part `thot` also needs `sil-machine[thot]`. Models are kept in
the folder that CHIASM_WORK names. All times are of CPU, on one thread.
"""

import gzip
import os
import random
import re
import shutil
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import polib

import chiasm

Pair = tuple[str, str]

DATA = Path(os.environ["CHIASM_DATA"])
WORK = Path(os.environ.get("CHIASM_WORK") or tempfile.mkdtemp())
STREAM = 900
RETRAINING = 100
#: Common nouns and their usual translations, whose places made-up terms take.
NOUNS = {
    "de": "file:Datei directory:Verzeichnis folder:Ordner window:Fenster name:Name error:Fehler size:Größe list:Liste "
    "option:Option command:Befehl server:Server password:Passwort certificate:Zertifikat action:Aktion type:Typ",
    "es": "gobierno:government años:years países:countries presidente:president mundo:world comisión:commission "
    "problema:problem ciudad:city crisis:crisis mercado:market sistema:system tiempo:time policía:police guerra:war "
    "vida:life dinero:money semana:week situación:situation parlamento:parliament informe:report",
}


def catalogue(path: Path) -> list[Pair]:
    return [(it.msgid, it.msgstr) for it in polib.pofile(str(path)).translated_entries() if not it.msgid_plural]


def memory_of(language: str) -> list[Pair]:
    return [pair for path in sorted((DATA / f"software/{language}/memory").iterdir()) for pair in catalogue(path)]


def stream_of(language: str, program: str) -> list[Pair]:
    pairs = catalogue(DATA / f"software/{language}/new/{program}.po")[:STREAM]
    return [(" ".join(source.split()), " ".join(target.split())) for source, target in pairs]


def news(part: str) -> list[Pair]:
    def read(side: str) -> list[str]:
        path = DATA / f"es-en/{part}.{side}"
        data = path.read_bytes() if path.exists() else gzip.decompress(Path(f"{path}.gz").read_bytes())
        return data.decode().split("\n")[:-1]

    return list(zip(read("es"), read("en"), strict=True))


def written(name: str, pairs: Sequence[Pair]) -> list[Path]:
    paths = [WORK / f"{name}.source", WORK / f"{name}.target"]
    for side, path in enumerate(paths):
        path.write_text("".join(f"{pair[side]}\n" for pair in pairs), encoding="utf-8")
    return paths


def kept(name: str, train: Callable[[Path], object]) -> chiasm.Model:
    path = WORK / f"{name}.chiasm"
    if not path.exists():
        train(path)
    return chiasm.Model(path)


def software(language: str) -> chiasm.Model:
    return kept(language, lambda path: chiasm.train(DATA / f"software/{language}/memory", None, path))


def tokenised(name: str, pairs: Sequence[Pair], **options: Any) -> chiasm.Model:
    source, target = written(name, pairs)
    return kept(name, lambda path: chiasm.train(source, target, path, tokenized=True, **options))


def spanish() -> chiasm.Model:
    return tokenised("es", news("train"), dev_source=DATA / "es-en/dev.es", dev_targets=[DATA / "es-en/dev.en"])


def bleu(texts: Iterable[str], pairs: Sequence[Pair], tokenized: bool = False) -> float:
    return chiasm.score(list(texts), [[target for _, target in pairs]], tokenized=tokenized).value


def timed(work: Callable[[], object]) -> float:
    """In milliseconds."""
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def replayed(pairs: Sequence[Pair], translate: Callable[[str], str], learn: Callable[[str, str], object]) -> list[str]:
    texts = []
    for source, target in pairs:
        texts.append(translate(source))
        try:
            learn(source, target)
        except chiasm.InvalidArgumentError:
            continue
    return texts


def memory() -> None:
    model, targets = software("de"), defaultdict(set)
    for source, target in memory_of("de"):
        targets[source.strip()].add(target.strip())
    agreed = {source: min(own) for source, own in targets.items() if len(own) == 1}
    for least in ("none", 50):
        found = model.translate_batch(agreed, min_match=least)
        share = fmean(it.text == target for it, target in zip(found, agreed.values(), strict=True))
        spaced = fmean(it.text.split() == target.split() for it, target in zip(found, agreed.values(), strict=True))
        print(f"min-match {least}: {share:.2%} of {len(agreed)} segments come back, {spaced:.2%} but for white space")


def retrained(language: str, program: str, pairs: Sequence[Pair], model: chiasm.Model) -> list[str]:
    """Each model has all earlier pairs. It has the first one's weights, so that tuning adds no noise."""
    texts = [it.text for it in model.translate_batch(source for source, _ in pairs[:RETRAINING])]
    for done in range(RETRAINING, len(pairs), RETRAINING):
        folder = WORK / "retraining"
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(DATA / f"software/{language}/memory", folder, copy_function=shutil.copyfile)
        folder.chmod(0o755)
        more = polib.POFile()
        more.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Language": language}
        more.extend(polib.POEntry(msgid=source, msgstr=target) for source, target in pairs[:done])
        more.save(str(folder / "more.po"))
        dev_source, dev_target = written("few", pairs[:5])
        train = partial(chiasm.train, folder, None, dev_source=dev_source, dev_targets=[dev_target], tune_rounds=1)
        weights = {**model.weights, "Memory0": model.weights["Memory0"]}
        later = kept(f"{language}-{program}-{done}", train).with_options(weights=weights)
        texts += [it.text for it in later.translate_batch(source for source, _ in pairs[done : done + RETRAINING])]
    return texts


def streams() -> None:
    print("stream: BLEU without matches, with them, learning each pair, retrained")
    for language, program in [("de", "thunar"), ("de", "wget"), ("ru", "thunar"), ("ru", "wget"), ("es", "test")]:
        is_news = language == "es"
        model, pairs = (spanish(), news("test")) if is_news else (software(language), stream_of(language, program))
        project = model.fork()
        texts = [[model.translate(source, min_match=least).text for source, _ in pairs] for least in ("none", 50)]
        texts.append(replayed(pairs, lambda source, it=project: it.translate(source).text, project.learn))  # type: ignore[misc]
        if not is_news and f"{language}-{program}" not in os.environ.get("CHIASM_NO_RETRAINING", ""):
            texts.append(retrained(language, program, pairs, model))
        again = fmean(project.translate(source).text == target for source, target in dict(pairs).items())
        print(f"{language} {program}:", *(f"{bleu(own, pairs, is_news):.2f}" for own in texts), f"again {again:.1%}")


def terms() -> None:
    """One pair is learned with a made-up term in a noun's place, and three other sentences with that noun are asked."""
    for language, model, pairs in [
        ("de", software("de"), stream_of("de", "thunar") + stream_of("de", "wget")),
        ("es", spanish(), news("test")),
    ]:
        chance, hits = random.Random(1), defaultdict[str, list[bool]](list)
        for noun, usual in (entry.split(":") for entry in NOUNS[language].split()):
            source_noun, target_noun = (re.compile(rf"(?<![\w-]){word}(?![\w-])") for word in (noun, usual))
            own = [it for it in pairs if len(source_noun.findall(it[0])) == len(target_noun.findall(it[1])) == 1]
            chance.shuffle(own)
            for first in range(0, min(len(own) - 3, 20), 4):
                new, term = (
                    "".join(chance.choice("bdfgklmprstvz") + chance.choice("aeiou") for _ in range(4)) for _ in "st"
                )
                term = term.capitalize() if usual[0].isupper() else term
                for kind, word in [("an unknown word", new), ("a known word", noun)]:
                    project = model.fork()
                    project.learn(source_noun.sub(word, own[first][0]), target_noun.sub(term, own[first][1]))
                    asked = (source_noun.sub(word, source) for source, _ in own[first + 1 : first + 4])
                    hits[kind] += [term.lower() in project.translate(source).text.lower() for source in asked]
        for kind, all_hits in hits.items():
            print(f"{language}: the new translation of {kind} is used in {fmean(all_hits):.1%} of {len(all_hits)}")


def growth() -> None:
    """The pairs are halves of two training pairs each, so that all differ."""
    model, pairs, chance = spanish().fork(), news("train"), random.Random(1)
    short, probes = [pair for pair in pairs if len(pair[0].split()) <= 15], news("test")[:200]

    def learn_up_to(count: int) -> None:
        while model.learned < count:
            first, second = chance.choice(short), chance.choice(short)
            try:
                model.learn(f"{first[0]} {second[0]}", f"{first[1]} {second[1]}")
            except chiasm.InvalidArgumentError:
                continue

    def translate() -> None:
        for source, _ in probes:
            model.translate(source)

    translate()
    print(f"0 pairs: {timed(translate) / len(probes):.2f} ms to translate")
    for size in (100, 1000, 10_000, 100_000):
        learn_up_to(size)
        learning, translating = timed(partial(learn_up_to, size + 200)) / 200, timed(translate) / len(probes)
        print(f"{size} pairs: {learning:.3f} ms to learn one more, {translating:.2f} ms to translate")
    path = WORK / "grown.chiasm"
    saving, opening = timed(lambda: model.save(path)), timed(lambda: chiasm.Model(path))
    print(f"{saving:.0f} ms to save {path.stat().st_size / 1e6:.0f} MB, and {opening:.0f} ms to open it")


def next_words(pairs: Sequence[Pair], complete: Callable[[str, str], str]) -> float:
    hits = []
    for source, target in pairs:
        for word in re.finditer(r"\S+", target):
            typed = target[: word.start()]
            hits.append(complete(source, typed)[len(typed) :].split()[:1] == [word[0]])
    return fmean(hits)


def completion() -> None:
    model, pairs = spanish(), news("test")
    print(f"the next word is right in {next_words(pairs, lambda *both: model.complete(*both).text):.1%}")
    times = defaultdict(list)
    for source, target in pairs[:300]:
        times["a translation"].append(timed(partial(model.translate, source)))
        times["the first keystroke"].append(timed(partial(model.complete, source, "")))
        for kind, pattern in [("a later letter", "."), ("a later word", r"\S+ ")]:
            typed = [target[: it.end()] for it in re.finditer(pattern, target)]
            times[kind] += [timed(partial(model.complete, source, text)) for text in typed]
    for kind, own in times.items():
        print(f"{kind}: {fmean(own):.3f} ms, {fmean(own) / fmean(times['a translation']):.2f} of a translation")


def area_under_curve(cases: Sequence[tuple[float, bool]]) -> float:
    hits, misses = (Counter(score for score, is_hit in cases if is_hit == wanted) for wanted in (True, False))
    below, area = 0, 0.0
    for score in sorted(hits | misses):
        area += hits[score] * (below + misses[score] / 2)
        below += misses[score]
    return area / hits.total() / misses.total()


def confidence() -> None:
    for name, model, pairs in [
        ("es-en", spanish(), news("test")),
        ("thunar", software("de"), stream_of("de", "thunar")),
    ]:
        cases, split = [], str.split if name == "es-en" else re.compile(r"%?\w+|\S").findall
        for source, target in pairs:
            found, due = model.translate(source, confidence=True), set(split(target.lower().replace("_", "")))
            words = (word.lower().replace("_", "") for word in found.tokens)
            cases += [
                (own, set(split(word)) <= due) for word, own in zip(words, found.word_confidences or [], strict=True)
            ]
        bins = defaultdict(list)
        for own, is_hit in cases:
            bins[min(int(10 * own), 9)].append(own - is_hit)
        mean, worst = (
            sum(abs(sum(it)) for it in bins.values()) / len(cases),
            max(abs(fmean(it)) for it in bins.values()),
        )
        print(f"{name}: area {area_under_curve(cases):.3f}; ten bins are off by {mean:.3f}, and at worst {worst:.3f}")
        batch = partial(model.translate_batch, [source for source, _ in pairs], threads=1)
        plain, assessed = (timed(partial(batch, confidence=is_on)) for is_on in (False, True))
        print(f"{name}: confidences take {assessed / plain:.2f} of the time without")


def thot_model(name: str, pairs: Sequence[Pair]) -> Any:
    """With its package's settings and its HMM aligner, but 20 steps of tuning in place of 100."""
    import machine
    from machine.corpora import TextFileTextCorpus
    from machine.translation.thot import ThotSmtModel, ThotSmtModelTrainer

    folder, (source, target) = WORK / f"{name}.thot", written(name, pairs)
    if not (folder / "tm").exists():
        folder.mkdir(exist_ok=True)
        shutil.copy(next(Path(machine.__path__[0]).rglob("smt.cfg")), folder)
        corpus = TextFileTextCorpus(source).align_rows(TextFileTextCorpus(target))
        with ThotSmtModelTrainer("hmm", corpus, folder / "smt.cfg") as trainer:
            trainer._model_weight_tuner.max_function_evaluations = 20
            trainer.train()
            trainer.save()
    return ThotSmtModel("hmm", folder / "smt.cfg")


def thot() -> None:
    """Both get the same lowercased tokens, and few and short pairs, since Thot is slow to train."""
    from machine.translation import InteractiveTranslatorFactory

    def split(pairs: Sequence[Pair]) -> list[Pair]:
        spaced = [[" ".join(re.findall(r"%?[^\W_]+|\S", it.lower().replace("_", ""))) for it in pair] for pair in pairs]
        return [(source, target) for source, target in spaced if source and target]

    pairs = [pair for pair in split(memory_of("de")[::5]) if len(pair[0].split()) <= 12]
    stream = split(stream_of("de", "thunar"))
    ours, theirs = tokenised("small-de", pairs), thot_model("small-de", pairs)
    systems: list[tuple[str, Callable[[str], str], Callable[[str, str], object]]] = [
        ("Chiasm", lambda source: ours.translate(source).text, ours.learn),
        ("Thot", lambda source: theirs.translate(source).translation, theirs.train_segment),
    ]
    for name, translate, learn in systems:
        before, times = bleu((translate(source) for source, _ in stream), stream, True), list[float]()
        texts = replayed(stream, translate, lambda *pair: times.append(timed(partial(learn, *pair))))  # noqa: B023
        after = bleu(texts, stream, True)
        print(f"{name}, {len(pairs)} pairs: BLEU {before:.2f}, learning {after:.2f}; {fmean(times):.3f} ms a pair")

    pairs, test = [pair for pair in news("train") if len(pair[0].split()) <= 15][:2100], news("test")[:60]
    ours, factory = tokenised("small-es", pairs), InteractiveTranslatorFactory(thot_model("small-es", pairs))
    editors = {source: factory.create(source) for source, _ in test}

    def by_thot(source: str, typed: str) -> str:
        editors[source].set_prefix(typed)
        best = next(editors[source].get_current_results(), None)
        return typed + " ".join(best.target_tokens[len(typed.split()) :] if best else [])

    for name, complete in [("Chiasm", lambda source, typed: ours.complete(source, typed).text), ("Thot", by_thot)]:
        print(f"{name}, {len(pairs)} pairs: the next word is right in {next_words(test, complete):.1%}")


if __name__ == "__main__":
    WORK.mkdir(parents=True, exist_ok=True)
    for part in (memory, streams, terms, growth, completion, confidence, thot):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()

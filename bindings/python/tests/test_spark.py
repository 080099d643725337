"""A real Spark cluster of two executor processes, on loopback."""

import shutil
import sys
from contextlib import suppress
from ipaddress import ip_address

import pytest

import chiasm

pytest.importorskip("pyspark")

import psutil
from pyspark.errors import PythonException
from pyspark.sql import SparkSession
from pyspark.sql.functions import udf

import chiasm._cluster
import chiasm.spark


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spark")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.local.dir": str(folder),
        "spark.sql.warehouse.dir": str(folder),
        "spark.executor.memory": "600m",
        # A job waits for both executors.
        "spark.cores.max": "2",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        "spark.task.maxFailures": "3",
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "localhost")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        # The jobs are short, so the optimising compiler would only cost time.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        with SparkSession.builder.master("local-cluster[2,1,600]").config(map=settings).getOrCreate() as session:
            yield session


def frame(spark, rows, *columns):
    return spark.createDataFrame(spark.sparkContext.parallelize(rows, 4), ", ".join(f"{it} string" for it in columns))


def test_two_executors_each_map_the_model_once(spark, trained, lines):
    def whereabouts(_):
        executor = next(parent for parent in psutil.Process().parents() if parent.name() == "java")
        maps = [it.path for it in psutil.Process().memory_maps(grouped=False) if it.path.endswith(".chiasm")]
        return f"{executor.pid} {maps}"

    before = len(spark.sparkContext.listFiles)
    text = frame(spark, [(line,) for line in lines("unseen.es") * 4], "es")
    seen = set()
    for column in [chiasm.spark.translate("es", trained), chiasm.spark.translate(text.es, trained.path, beam=60)]:
        rows = text.select(column).select("translation", udf(whereabouts, useArrow=False)("translation")).collect()
        assert [row[0] for row in rows] == lines("unseen.en") * 4
        seen |= {row[1] for row in rows}
    assert len(spark.sparkContext.listFiles) == before + 1
    assert len(seen) == len({place.split()[0] for place in seen}) == 2
    assert all(place.count(".chiasm") == 1 for place in seen)


def test_models_of_one_name_and_their_settings_stay_apart(spark, toy, trained, tmp_path):
    path = tmp_path / "model.chiasm"
    shutil.copy(trained.path, path)
    columns = [chiasm.spark.translate("es", path)]
    chiasm.import_moses(toy.path, path)
    columns += [
        chiasm.spark.translate("es", path),
        chiasm.spark.translate("es", path.as_uri(), unknown="drop"),
        chiasm.spark.translate("es", toy.with_options(reordering="monotone")),
        chiasm.spark.nbest("es", toy.path, 2),
    ]
    *texts, ranked = frame(spark, [("la casa verde . ",)], "es").select(*columns).collect()[0]
    assert texts == [
        "the green house. ",
        toy.translate("la casa verde .").text,
        "the green house",
        "the house green .",
    ]
    assert [tuple(it) for it in ranked] == [(it.text, it.score) for it in toy.nbest("la casa verde .", 2)]


def test_bad_rows_fail_the_job_or_give_null(spark, toy):
    text = frame(spark, [("el gato",), (None,), ("",), ("casa " * 3000,), ("la\0casa",)], "es")
    rows = text.select(chiasm.spark.translate("es", toy, errors="null")).collect()
    assert [row.translation for row in rows] == ["the cat", None, "", None, None]
    with pytest.raises(PythonException, match="in the row"):
        text.select(chiasm.spark.translate("es", toy)).collect()


def test_mistakes_are_found_on_the_driver(spark, toy):
    with pytest.raises(chiasm.FileError, match="absent"):
        chiasm.spark.translate("es", "absent.chiasm")
    with pytest.raises(chiasm.InvalidArgumentError, match="bean"):
        chiasm.spark.translate("es", toy, bean=5)
    with pytest.raises(chiasm.FormatError):
        chiasm.spark.align("es", "en", toy.path)


def test_columns_train_an_aligner_and_are_aligned(spark, aligner, lines):
    pairs = [*zip(lines("train.es"), lines("train.en"), strict=True)]
    text = frame(spark, [*pairs, ("sola", None)], "es", "en")
    *rows, last = text.select(chiasm.spark.align("es", "en", chiasm.spark.train_aligner(text, "es", "en"))).collect()
    assert last.alignment is None
    for (found,), pair in zip(rows, pairs, strict=True):
        expected = aligner.align(*pair)
        assert (found.source_tokens, found.target_tokens) == (expected.source_tokens, expected.target_tokens)
        assert [(link.source, link.target) for link in found.links] == expected.links


def test_training_gives_the_same_bytes_though_an_executor_is_killed(spark, trained, lines, tmp_path, monkeypatch):
    usual, mark = chiasm._cluster._step, tmp_path / "killed"

    def deadly(task, number, options):
        step = usual(task, number, options)

        def kill_once(frames):
            # By the third step, this executor holds a share of two shuffles.
            if number == 2:
                with suppress(FileExistsError):
                    mark.touch(exist_ok=False)
                    next(parent for parent in psutil.Process().parents() if parent.name() == "java").kill()
            return step(frames)

        return kill_once

    monkeypatch.setattr(chiasm._cluster, "_step", deadly)
    text = frame(spark, [*zip(lines("train.es"), lines("train.en"), strict=True), ("sola", None)], "es", "en")
    staging, stages = tmp_path / "staging", set()
    model = chiasm.spark.train(
        text, "es", "en", tmp_path / "model", staging=staging.as_uri(), progress=lambda stage, *_: stages.add(stage)
    )
    assert mark.exists()
    assert model.path.read_bytes() == trained.path.read_bytes()
    assert not stages & {"aligning words", "sorting n-grams", "extracting phrases"}
    assert not list(staging.iterdir())


def test_a_failure_in_training_leaves_nothing(spark, tmp_path, monkeypatch):
    text = frame(spark, [("el gato", "the cat")], "es", "en")
    with pytest.raises(chiasm.FileError, match="absent"):
        chiasm.spark.train(text, "es", "en", tmp_path / "absent/model")
    monkeypatch.setattr(chiasm._cluster, "_step", lambda *_: lambda _: [1 / 0])
    with pytest.raises(Exception, match="division by zero"):
        chiasm.spark.train(text, "es", "en", tmp_path / "model", temp_dir=tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_cluster_listens_only_on_loopback(spark):
    sockets = [it for child in psutil.Process().children(recursive=True) for it in child.net_connections()]
    addresses = [ip_address(it.laddr.ip.removeprefix("::ffff:")) for it in sockets if it.status == psutil.CONN_LISTEN]
    assert addresses
    assert all(address.is_loopback for address in addresses)

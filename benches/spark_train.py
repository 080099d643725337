"""Trains es-en on a local cluster of two executors, one of which is killed, and then without Spark.

It needs the package, pyspark and psutil, and `CHIASM_DATA`.
"""

import gzip
import os
import sys
import tempfile
import threading
import time
from pathlib import Path

import psutil  # type: ignore[import-untyped]
from pyspark.sql import DataFrame, SparkSession

import chiasm
import chiasm.spark

DATA = Path(os.environ["CHIASM_DATA"], "es-en")
PARTITIONS = 8


def lines(name: str) -> list[str]:
    data = (DATA / name).read_bytes()
    return (gzip.decompress(data) if name.endswith(".gz") else data).decode().split("\n")[:-1]


def corpus(session: SparkSession) -> DataFrame:
    """Each executor reads its own rows, so the driver sees them only as `train` asks for them."""

    def rows(partition: int) -> list[tuple[str, str]]:
        pairs = list(zip(lines("train.es.gz"), lines("train.en.gz"), strict=True))
        return pairs[len(pairs) * partition // PARTITIONS : len(pairs) * (partition + 1) // PARTITIONS]

    return session.createDataFrame(
        session.sparkContext.range(PARTITIONS, numSlices=PARTITIONS).flatMap(rows), "es string, en string"
    )


def kill_an_executor_at_work(killed: list[int]) -> None:
    """Waits until an executor of this cluster has a step's folder open."""
    while not killed:
        for child in psutil.Process().children(recursive=True):
            try:
                is_stepping = any("/chiasm-" in it.path and it.path.endswith("/output") for it in child.open_files())
                if is_stepping and not killed:
                    executor = next(parent for parent in child.parents() if parent.name() == "java")
                    executor.kill()
                    killed.append(executor.pid)
            except psutil.Error:
                continue
        time.sleep(0.05)


def bleu(model: Path) -> object:
    texts = [it.text for it in chiasm.Model(model).translate_batch(lines("test.es"))]
    return chiasm.score(texts, [lines("test.en")], tokenized=True)


def main() -> None:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost", PYSPARK_PYTHON=sys.executable)
    settings = {"spark.driver.bindAddress": "127.0.0.1", "spark.ui.enabled": "false", "spark.executor.memory": "600m"}
    killed: list[int] = []
    killer = threading.Thread(target=kill_an_executor_at_work, args=(killed,), daemon=True)

    def progress(stage: str, done: int, _: int | None) -> None:
        if stage == "counting phrases on the cluster" and done == 0:
            killer.start()

    with tempfile.TemporaryDirectory() as folder:
        dev, references, outputs = DATA / "dev.es", [DATA / "dev.en"], [Path(folder, name) for name in "ab"]
        builder = SparkSession.builder.master("local-cluster[2,1,600]").config(map=dict(settings))
        with builder.getOrCreate() as session:
            start = time.monotonic()
            chiasm.spark.train(
                corpus(session),
                "es",
                "en",
                outputs[0],
                dev_source=dev,
                dev_targets=references,
                tokenized=True,
                progress=progress,
            )
            print(f"on Spark: {time.monotonic() - start:.0f} s; executors killed: {len(killed)}")
        print("BLEU:", bleu(outputs[0]), flush=True)
        start = time.monotonic()
        sides = DATA / "train.es.gz", DATA / "train.en.gz"
        chiasm.train(*sides, outputs[1], dev_source=dev, dev_targets=references, tokenized=True)
        print(f"alone: {time.monotonic() - start:.0f} s")
        print("the same bytes:", "met" if outputs[0].read_bytes() == outputs[1].read_bytes() else "MISSED")


if __name__ == "__main__":
    main()

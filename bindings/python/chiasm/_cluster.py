"""The library's tasks on Spark. `chiasm_cluster` in the C header says what a task is."""

import os
import shutil
import struct
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeAlias

from pyspark import SparkContext, SparkFiles

from ._native import call, file, lib
from ._options import Option, c_options

#: A key, and the whole frame that starts with it.
_Frame: TypeAlias = tuple[int, bytes]

#: A frame's key and length.
_HEAD = struct.Struct("<IQ")
#: Frames have about this many keys, so further partitions would be empty.
_KEYS = 256


def run_task(
    context: SparkContext, folder: Path, shards: int, steps: int, staging: str | None, options: Mapping[str, Option]
) -> None:
    """Has the executors do the task in `folder` under `options`, and writes its results there."""
    task = _ship(context, folder / "task")
    partitions = min(_KEYS, max(shards, context.defaultParallelism))
    with _visible(context, folder, staging) as uri:
        frames = context.binaryFiles(f"{uri}/shard-*", shards).map(lambda named: (0, named[1]))
        for number in range(steps):
            if number > 0:
                frames = frames.partitionBy(partitions, int)
            frames = frames.mapPartitions(_step(task, number, dict(options)))
        # Through one more shuffle the last step runs on all executors at once, while the driver takes one partition at
        # a time.
        with (folder / "results").open("wb") as results:
            for _, frame in frames.partitionBy(partitions, int).toLocalIterator():
                results.write(frame)


def _ship(context: SparkContext, task: Path) -> str:
    """An executor that starts later fetches every file that was ever added, so the copy lasts as long as `context`."""
    copy = Path(SparkFiles.getRootDirectory(), "chiasm", f"{uuid.uuid4().hex}.task")
    copy.parent.mkdir(exist_ok=True)
    shutil.copyfile(task, copy)
    context.addFile(str(copy))
    return copy.name


@contextmanager
def _visible(context: SparkContext, folder: Path, staging: str | None) -> Iterator[str]:
    """Gives the URI at which executors find the files of `folder`."""
    if staging is None:
        yield f"file://{folder.resolve()}"
        return
    # PySpark has no call of its own that writes a file to a cluster's file system.
    assert context._jvm is not None
    hadoop_path = context._jvm.org.apache.hadoop.fs.Path
    copy = hadoop_path(staging, f"chiasm-{uuid.uuid4().hex}")
    system = copy.getFileSystem(context._jsc.hadoopConfiguration())
    try:
        for shard in folder.glob("shard-*"):
            system.copyFromLocalFile(hadoop_path(f"file://{shard.resolve()}"), hadoop_path(copy, shard.name))
        yield str(copy.toString())
    finally:
        system.delete(copy, True)


def _step(task: str, number: int, options: Mapping[str, Option]) -> Callable[[Iterable[_Frame]], Iterator[_Frame]]:
    # A closure would take the library along to the executors, which cannot be pickled.
    return partial(_do_step, task, number, options)


def _do_step(task: str, number: int, options: Mapping[str, Option], frames: Iterable[_Frame]) -> Iterator[_Frame]:
    # Spark clears its own folders away even after an executor is killed.
    scratch = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0] or None
    with tempfile.TemporaryDirectory(prefix="chiasm-", dir=scratch) as folder:
        source, target = Path(folder, "input"), Path(folder, "output")
        with source.open("wb") as stream:
            stream.writelines(frame for _, frame in frames)
        settings = c_options({**options, "temp_dir": folder})
        call(lib.chiasm_cluster_step, file(SparkFiles.get(task)), number, file(source), file(target), settings)
        with target.open("rb") as results:
            while head := results.read(_HEAD.size):
                key, length = _HEAD.unpack(head)
                yield key, head + results.read(length)

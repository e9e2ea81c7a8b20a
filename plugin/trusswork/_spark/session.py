"""Finding or starting a Spark session, and turning its failures into our errors."""

import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from trusswork._base.errors import InvalidArgumentError, UnavailableError, error_named
from trusswork._base.home import LOOPBACK
from trusswork._spark.distributed import releasing

_CLOSED = {
    "spark.driver.host": LOOPBACK,
    "spark.driver.bindAddress": LOOPBACK,
    "spark.ui.enabled": "false",
    "spark.master.rest.enabled": "false",
}
_DEFAULTS = {
    "spark.log.level": "ERROR",
    "spark.cleaner.referenceTracking.cleanCheckpoints": "true",
}


@contextmanager
def session(master: str | None) -> Iterator[Any]:
    """The active session, which is left as it is, or else one that lasts for the block."""
    try:
        from pyspark import SparkContext
        from pyspark.sql import SparkSession
    except ImportError as error:
        raise UnavailableError("The engine 'spark' needs pyspark: pip install 'trusswork[spark]'") from error

    running = SparkContext._active_spark_context
    if running and master not in (None, running.master):
        raise InvalidArgumentError(
            f"A Spark session is active on {running.master!r}. Stop it, or leave master out to use it."
        )
    with ExitStack() as stack, _translating():  # the text of a Java error can be had only while its JVM runs
        spark = SparkSession.builder.getOrCreate() if running else _start(master, stack)
        if spark.sparkContext.getConf().get("spark.speculation", "false").lower() == "true":
            raise InvalidArgumentError(
                "Set spark.speculation to false: two copies of one task would both read and write Neo4j."
            )
        with releasing():
            yield spark


def _start(master: str | None, stack: ExitStack) -> Any:
    from pyspark import SparkConf
    from pyspark.sql import SparkSession

    stack.enter_context(_jvm(master))  # only the JVM reads Spark's own configuration
    conf = SparkConf().setAppName("Trusswork").set("spark.ui.showConsoleProgress", "false")
    chosen = master or conf.get("spark.master") or "local[*]"
    if master is None and chosen.startswith("local-cluster"):  # the JVM needs this master's environment
        stack.close()
        return _start(chosen, stack)
    conf.setMaster(chosen).setAll(list(_CLOSED.items()) if _is_local(chosen) else [])
    for name, value in _DEFAULTS.items():
        conf.setIfMissing(name, value)
    if threading.current_thread() is threading.main_thread() and (handler := signal.getsignal(signal.SIGINT)):
        stack.callback(signal.signal, signal.SIGINT, handler)  # Spark's handler would outlive its session
    with _environment(chosen):
        spark = SparkSession.builder.config(conf=conf).getOrCreate()
    stack.callback(spark.stop)
    return spark


@contextmanager
def _jvm(master: str | None) -> Iterator[None]:
    """pyspark would keep its JVM until Python ends, and with it an environment that suits only this master."""
    from pyspark import SparkContext

    ours = SparkContext._gateway is None
    with _environment(master):
        SparkContext._ensure_initialized()
    gateway = SparkContext._gateway
    try:
        yield
    finally:
        if ours and gateway.proc:  # under spark-submit there is none: the JVM has started us
            SparkContext._gateway = SparkContext._jvm = None
            gateway.shutdown()
            gateway.proc.communicate()  # it ends when its input does


def _is_local(master: str | None) -> bool:
    return re.fullmatch(r"local(-cluster)?(\[.*\])?", master or "") is not None


@contextmanager
def _environment(master: str | None) -> Iterator[None]:
    """For a local master, make executors run this Python, and set the variables that local-cluster needs."""
    from pyspark.find_spark_home import _find_spark_home

    values = {}
    if _is_local(master):
        values = {
            "PYSPARK_PYTHON": sys.executable,
            "SPARK_HOME": _find_spark_home(),
            "SPARK_SCALA_VERSION": "2.13",
        }
        values = {name: os.environ.get(name, value) for name, value in values.items()}
        values["SPARK_LOCAL_IP"] = LOOPBACK
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _translating() -> Iterator[None]:
    """A task's error comes back as text: a Python traceback inside a Java one."""
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    try:
        yield
    except (Py4JError, PySparkException) as error:
        text = str(error)
        if ours := re.findall(r"^trusswork\._base\.errors\.(\w+): (.*)", text, re.MULTILINE):
            raise error_named(ours[-1][0])(ours[-1][1]) from None
        causes = re.findall(r"^(?:Caused by: |: )?([\w.]+(?:Error|Exception): .+)", text, re.MULTILINE)
        cause = causes[-1] if causes else text.partition("\n")[0]
        failure = UnavailableError(f"Spark failed: {cause:.500}")
        failure.add_note(text)
        raise failure from None

"""The worker as an HTTP client sees it."""

import contextlib
import http.client
import json
from dataclasses import dataclass
from urllib.parse import urlsplit

import psutil
from prometheus_client.parser import text_string_to_metric_families

from tests import servers
from trusswork._base.protocol import PROTOCOL


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @classmethod
    def of(cls, connection):
        with contextlib.closing(connection):
            response = connection.getresponse()
            return cls(response.status, response.headers, response.read())

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, url, token, trust=None):
        self.url, self.token, self._trust = url, token, trust
        self.port = urlsplit(url).port

    def connect(self):
        if self._trust:
            return http.client.HTTPSConnection("127.0.0.1", self.port, context=self._trust)
        return http.client.HTTPConnection("127.0.0.1", self.port)

    def begin(self, path, body=None, *, method=None, token=True, **headers):
        """Send a request, a POST if it has a body, and leave its reply unread."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token:
            headers.setdefault("authorization", f"Bearer {self.token}")
        connection = self.connect()
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request(method or ("GET" if body is None else "POST"), path, content, headers)
        return connection

    def send(self, path, body=None, **how):
        return Reply.of(self.begin(path, body, **how))

    def api(self, action, **fields):
        """What the dashboard gets."""
        reply = self.send(f"/_dashboard/api/{action}", about(**fields))
        assert reply.status == 200, reply.body
        return reply.json

    def metric(self, name, **labels):
        """The sum of the series that have these labels, or None if there is none."""
        families = text_string_to_metric_families(self.send("/metrics").body.decode())
        values = [
            sample.value
            for family in families
            for sample in family.samples
            if sample.name == name and labels.items() <= sample.labels.items()
        ]
        return sum(values) if values else None


def client(settings):
    return Client(settings["TRUSSWORK_URL"], settings["TRUSSWORK_TOKEN"])


def about(**fields):
    """The body of a request, of the bridge or the dashboard."""
    return {"protocol": PROTOCOL, "database": "neo4j", "graph": "social", "options": {}} | fields


def events(log, name):
    """The lines of a worker's log that are of one kind. Each whole line must be JSON."""
    lines = [json.loads(line) for line in log.read_text().split("\n")[:-1]]
    return [line for line in lines if line["event"] == name]


@contextlib.contextmanager
def paused(daemon):
    """Meanwhile, whoever asks the process something waits."""
    process = psutil.Process(daemon.pid)
    process.suspend()
    try:
        servers.eventually(lambda: process.status() == psutil.STATUS_STOPPED)
        yield
    finally:
        process.resume()

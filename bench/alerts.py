"""Alerts with the shape and size of ZTF's, and a topic of librdkafka's mock cluster to send them to."""
import ctypes
import json
import math
import os
import random
import struct

FIELDS = [("candid", "long"), ("jd", "double"), ("ra", "double"), ("dec", "double"), ("magpsf", "float"), ("fid", "int")]
FIRST_NIGHT, CUTOUT_BYTES = 2460000.7, 12_000


class Sky:
    """Stars on a grid over 1800 square degrees, each seen once a night; so a position names its star."""

    def __init__(self, stars):
        self.stars, self.side = stars, math.ceil(math.sqrt(stars))
        self.step = math.sqrt(1800) / self.side

    def star_at(self, ra, dec):
        return round((dec + 20) / self.step) * self.side + round((ra - 100) / self.step)

    def seen(self, star, night):
        """Identifiers rise with time, and an exposure covers 47 square degrees."""
        row, column = divmod(star, self.side)
        field, luck = row * 6 // self.side * 6 + column * 6 // self.side, random.Random(night * self.stars + star)
        ra, dec = 100 + column * self.step + luck.gauss(0, 3e-5), row * self.step - 20 + luck.gauss(0, 3e-5)
        mag = round(18 + star % 20 / 10 + luck.gauss(0, 0.05), 3)
        return (night * 36 + field + 1) * 10**9 + star, FIRST_NIGHT + night + field * 40 / 86400, ra, dec, mag, 1

    def write_history(self, path, nights):
        with open(path, "w") as table:
            print(*(name for name, _ in FIELDS), sep=",", file=table)
            for night in range(nights):
                table.writelines(",".join(map(repr, self.seen(star, night))) + "\n" for star in range(self.stars))


def _long(value):
    value, encoded = value << 1, bytearray()
    while value > 127:
        encoded.append(value & 127 | 128)
        value >>= 7
    return bytes([*encoded, value])


def _sized(data):
    return _long(len(data)) + data


def _record(name, others):
    unread = [{"name": f"other{i}", "type": ["null", "float"], "doc": "A measure that is passed over. " * 3} for i in range(others)]
    return {"type": "record", "name": name, "fields": [{"name": field, "type": kind} for field, kind in FIELDS] + unread}


def _row(values, others):
    return _long(values[0]) + struct.pack("<dddf", *values[1:5]) + _long(values[5]) + b"\2\0\0\0\0" * others


_SCHEMA = {"type": "record", "name": "alert", "fields": [
    {"name": "candidate", "type": _record("candidate", 97)},
    {"name": "prv_candidates", "type": {"type": "array", "items": _record("prv_candidate", 51)}},
    *({"name": f"cutout{i}", "type": "bytes"} for i in range(3))]}
_HEADER = b"Obj\1" + _long(1) + _sized(b"avro.schema") + _sized(json.dumps(_SCHEMA).encode()) + bytes(17)
_CUTOUTS = _sized(os.urandom(CUTOUT_BYTES)) * 3


def alert(sky, star, night):
    """An Avro container with the night's detection, and all the earlier ones as its history."""
    history = _long(night) + b"".join(_row(sky.seen(star, before), 51) for before in range(night)) if night else b""
    return _HEADER + _long(1) + _sized(_row(sky.seen(star, night), 97) + history + b"\0" + _CUTOUTS) + bytes(16)


class MockTopic:
    """On 127.0.0.1, in this process. It keeps 5 MiB of a partition, so a worker that falls far behind loses messages."""

    def __init__(self, name, partitions):
        self.library = ctypes.CDLL("librdkafka.so.1")
        self.cluster = self.call("mock_cluster_new", self.client(b"log_level", b"0"), 1)
        self.broker = ctypes.string_at(self.call("mock_cluster_bootstraps", self.cluster)).decode()
        self.call("mock_topic_create", self.cluster, name.encode(), partitions, 1)
        self.topic = self.call("topic_new", self.client(b"bootstrap.servers", self.broker.encode()), name.encode(), None)
        self.partitions, self.sent = partitions, 0

    def call(self, name, *arguments):
        function = getattr(self.library, f"rd_kafka_{name}")
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))

    def client(self, key, value):
        settings = self.call("conf_new")
        self.call("conf_set", settings, key, value, None, ctypes.c_size_t(0))
        return self.call("new", 0, settings, None, ctypes.c_size_t(0))

    def send(self, value):
        copy, self.sent, size = 2, self.sent + 1, ctypes.c_size_t
        if self.library.rd_kafka_produce(self.topic, self.sent % self.partitions, copy, value, size(len(value)), None, size(0), None):
            raise RuntimeError("The producer refused a message.")

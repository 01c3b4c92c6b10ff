"""redis-py, with its default settings, against the empty server on the port given."""

import math
import sys
import unittest

import redis

PORT = int(sys.argv.pop(1))


class DefaultClient(unittest.TestCase):
    def setUp(self):
        self.db = redis.Redis("127.0.0.1", PORT)
        self.addCleanup(self.db.close)
        self.addCleanup(self.db.flushall)

    def test_connection(self):
        self.assertEqual(self.db.execute_command("HELLO")[b"proto"], 3)
        self.assertGreater(self.db.info()["connected_clients"], 0)
        self.assertEqual(self.db.config_get("maxmemory"), {"maxmemory": "0"})

    def test_strings(self):
        self.assertIs(self.db.set("name", b"\xff\r\n", ex=1000), True)
        self.assertIsNone(self.db.set("name", "other", nx=True))
        self.assertEqual(self.db.mget("name", "absent"), [b"\xff\r\n", None])
        self.assertIn(self.db.ttl("name"), range(900, 1001))
        self.assertEqual(self.db.incrbyfloat("count", 0.25), 0.25)
        self.assertEqual(list(self.db.scan_iter("na*")), [b"name"])
        self.assertRaisesRegex(redis.ResponseError, "WRONGTYPE", self.db.llen, "name")

    def test_lists(self):
        self.assertEqual(self.db.rpush("queue", "a", "b", "c"), 3)
        self.assertEqual(self.db.lpop("queue", 2), [b"a", b"b"])
        self.assertEqual(self.db.lmpop(1, "queue", direction="LEFT"), [b"queue", [b"c"]])
        self.assertIsNone(self.db.lpop("queue", 2))

    def test_hashes(self):
        fields = {b"name": b"boiler", b"rssi": b"-61"}
        self.assertEqual(self.db.hset("device", mapping=fields), 2)
        self.assertEqual(self.db.hgetall("device"), fields)
        self.assertEqual(dict(self.db.hscan_iter("device")), fields)
        self.assertEqual(self.db.hgetall("absent"), {})
        self.assertEqual(self.db.hmget("device", "rssi", "absent"), [b"-61", None])

    def test_sets(self):
        self.assertEqual(self.db.sadd("tags", "a", "b", "a"), 2)
        self.assertEqual(self.db.smembers("tags"), {b"a", b"b"})
        self.assertEqual(self.db.sinter("tags", "absent"), set())
        self.assertCountEqual(self.db.spop("tags", 2), [b"a", b"b"])

    def test_sorted_sets(self):
        self.assertEqual(self.db.zadd("scores", {"a": 1.5, "b": math.inf}), 2)
        both = [(b"a", 1.5), (b"b", math.inf)]
        self.assertEqual(self.db.zrange("scores", 0, -1, withscores=True), both)
        self.assertEqual(self.db.zmscore("scores", ["a", "absent"]), [1.5, None])
        self.assertEqual(self.db.zpopmin("scores"), both[:1])
        self.assertEqual(self.db.zpopmin("scores", 2), both[1:])

    def test_pipelines(self):
        pipeline = self.db.pipeline(transaction=False)
        self.assertEqual(pipeline.set("p", 5).incr("p").get("p").execute(), [True, 6, b"6"])

    def test_transactions(self):
        transaction = self.db.pipeline().hset("h", "p", 5).incr("n").hgetall("h").get("absent")
        self.assertEqual(transaction.execute(), [1, 1, {b"p": b"5"}, None])

    def test_an_error_while_queueing_runs_nothing(self):
        transaction = self.db.pipeline().incr("n").execute_command("GET")
        self.assertRaisesRegex(redis.ResponseError, "wrong number", transaction.execute)
        self.assertIsNone(self.db.get("n"))

    def test_an_error_while_running_stops_nothing(self):
        transaction = self.db.pipeline().incr("n").llen("n").incr("n")
        first, error, last = transaction.execute(raise_on_error=False)
        self.assertEqual((first, type(error), last), (1, redis.ResponseError, 2))


unittest.main()

// node-redis, with its default settings, against the empty server on the port given.

const { deepStrictEqual: equal, ok, rejects } = require("node:assert");
const { createClient } = require("redis");

async function connection(db) {
  equal((await db.hello()).proto, 3);
  ok((await db.info()).includes("connected_clients:"));
  equal({ ...(await db.configGet("maxmemory")) }, { maxmemory: "0" });
}

async function strings(db) {
  equal(await db.set("name", "boiler", { EX: 1000 }), "OK");
  equal(await db.set("name", "other", { NX: true }), null);
  equal(await db.mGet(["name", "absent"]), ["boiler", null]);
  ok((await db.ttl("name")) >= 900);
  equal(await db.scan("0", { MATCH: "na*" }), { cursor: "0", keys: ["name"] });
  await rejects(db.lLen("name"), /WRONGTYPE/);
}

async function lists(db) {
  equal(await db.rPush("queue", ["a", "b", "c"]), 3);
  equal(await db.lPopCount("queue", 2), ["a", "b"]);
  equal(await db.lmPop("queue", "LEFT"), ["queue", ["c"]]);
  equal(await db.lPopCount("queue", 2), null);
}

async function hashes(db) {
  const fields = { name: "boiler", rssi: "-61" };
  equal(await db.hSet("device", fields), 2);
  equal({ ...(await db.hGetAll("device")) }, fields);
  equal({ ...(await db.hGetAll("absent")) }, {});
  await db.hDel("device", "name");
  equal(await db.hRandFieldCountWithValues("device", 1), [{ field: "rssi", value: "-61" }]);
}

async function sets(db) {
  equal(await db.sAdd("tags", ["a", "b", "a"]), 2);
  equal((await db.sMembers("tags")).sort(), ["a", "b"]);
  equal(await db.smIsMember("tags", ["a", "c"]), [1, 0]);
}

async function sortedSets(db) {
  const both = [{ value: "a", score: 1.5 }, { value: "b", score: Infinity }];
  equal(await db.zAdd("scores", both), 2);
  equal(await db.zRangeWithScores("scores", 0, -1), both);
  equal(await db.zmScore("scores", ["a", "absent"]), [1.5, null]);
  equal(await db.zPopMin("scores"), both[0]);
  equal(await db.zPopMinCount("scores", 2), [both[1]]);
}

async function pipelines(db) {
  equal(await Promise.all([db.set("p", 5), db.incr("p"), db.get("p")]), ["OK", 6, "6"]);
}

async function transactions(db) {
  equal(await db.multi().set("p", 5).incr("n").get("absent").exec(), ["OK", 1, null]);

  // An error while queueing runs nothing, and an error while running stops nothing.
  await rejects(db.multi().incr("n").addCommand(["GET"]).exec(), /wrong number/);
  equal(await db.get("n"), "1");
  await rejects(db.multi().incr("n").lLen("n").incr("n").exec(), { errorIndexes: [1] });
  equal(await db.get("n"), "3");
}

async function main() {
  const db = await createClient({ url: `redis://127.0.0.1:${process.argv[2]}` }).connect();
  const types = [strings, lists, hashes, sets, sortedSets];
  for (const check of [connection, ...types, pipelines, transactions]) {
    await check(db);
    await db.flushAll();
  }
  await db.close();
}

main();

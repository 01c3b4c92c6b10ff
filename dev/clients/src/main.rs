//! The `redis` crate against the empty server on the port given: with its default settings, and
//! then in RESP3.

use std::collections::{HashMap, HashSet};
use std::env;
use std::num::NonZero;

use anyhow::{Context, Result};
use redis::{Connection, ErrorKind, ServerErrorKind, TypedCommands};

fn main() -> Result<()> {
    let port: u16 = env::args().nth(1).context("give a port")?.parse()?;
    for settings in ["", "?protocol=resp3"] {
        let client = redis::Client::open(format!("redis://127.0.0.1:{port}/{settings}"))?;
        let db = &mut client.get_connection()?;
        for check in [strings, lists, hashes, sets, sorted_sets, pipelines, transactions] {
            check(db)?;
            db.flushall()?;
        }
    }
    Ok(())
}

fn strings(db: &mut Connection) -> Result<()> {
    db.set_ex("name", "boiler", 1000)?;
    assert_eq!(db.mget(&["name", "absent"])?, [Some("boiler".into()), None]);
    assert!((900..=1000).contains(&db.ttl("name")?.raw()));
    assert_eq!(db.incr("count", 5)?, 5);
    assert_eq!(redis::cmd("INCRBYFLOAT").arg("count").arg(0.25).query::<f64>(db)?, 5.25);
    assert_eq!(db.scan_match("na*")?.collect::<Result<Vec<String>, _>>()?, ["name"]);
    assert_eq!(db.llen("name").unwrap_err().code(), Some("WRONGTYPE"));
    Ok(())
}

fn lists(db: &mut Connection) -> Result<()> {
    assert_eq!(db.rpush("queue", &["a", "b", "c"])?, 3);
    assert_eq!(db.lrange("queue", 1, -1)?, ["b", "c"]);
    let mut pop_two = |key| db.lpop::<Option<Vec<String>>, _>(key, NonZero::new(2));
    assert_eq!(pop_two("queue")?, Some(vec!["a".into(), "b".into()]));
    assert_eq!(pop_two("absent")?, None);
    Ok(())
}

fn hashes(db: &mut Connection) -> Result<()> {
    let fields = [("name", "boiler"), ("rssi", "-61")].map(|(a, b)| (a.to_owned(), b.to_owned()));
    db.hset_multiple("device", &fields)?;
    assert_eq!(db.hgetall("device")?, HashMap::from(fields));
    assert_eq!(db.hgetall("absent")?, HashMap::new());
    assert_eq!(db.hget("device", "absent")?, None);
    Ok(())
}

fn sets(db: &mut Connection) -> Result<()> {
    assert_eq!(db.sadd("tags", &["a", "b", "a"])?, 2);
    assert_eq!(db.smembers("tags")?, HashSet::from(["a".into(), "b".into()]));
    assert_eq!(db.smismember("tags", &["a", "c"])?, [true, false]);
    Ok(())
}

fn sorted_sets(db: &mut Connection) -> Result<()> {
    db.zadd_multiple("scores", &[(1.5, "a"), (f64::INFINITY, "b")])?;
    let all = [("a".into(), 1.5), ("b".into(), f64::INFINITY)];
    assert_eq!(db.zrange_withscores("scores", 0, -1)?, all);
    assert_eq!(db.zincr("scores", "a", 1)?, 2.5);
    assert_eq!(db.zscore("scores", "absent")?, None);
    Ok(())
}

fn pipelines(db: &mut Connection) -> Result<()> {
    let replies: (i64, i64) = redis::pipe().set("p", 5).ignore().incr("p", 1).get("p").query(db)?;
    assert_eq!(replies, (6, 6));
    Ok(())
}

fn transactions(db: &mut Connection) -> Result<()> {
    let mut transaction = redis::pipe();
    transaction.atomic().incr("n", 1);
    assert_eq!(transaction.clone().get("absent").query::<(i64, Option<i64>)>(db)?, (1, None));

    // An error while queueing runs nothing, and an error while running stops nothing.
    let aborted = transaction.clone().cmd("GET").exec(db).unwrap_err();
    assert_eq!(aborted.kind(), ErrorKind::Server(ServerErrorKind::ExecAbort));
    assert_eq!(db.get_int("n")?, Some(1));
    assert!(transaction.llen("n").incr("n", 1).exec(db).is_err());
    assert_eq!(db.get_int("n")?, Some(3));
    Ok(())
}

//! `cargo xtask hit-rates`: a cache in front of Zipf-distributed reads, in Valkey and in Redlet.
//!
//! Each request reads a key, and sets it on a miss. Valkey's LRU and LFU clocks follow real time,
//! so it goes first, at a steady pace. Redlet then gets the same requests at the recorded times,
//! under the budget that makes it hold as many keys on average.

use std::thread;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, bail, ensure};
use redlet_keyspace::{Keyspace, Policy};
use redlet_servers::{Client, Release, Reply, Server};

const KEYS: usize = 10_000;
const CACHED_KEYS: usize = 1000;
/// Large enough that a server's client buffers hardly move the number of keys.
const VALUE: &[u8] = &[b'v'; 500];
const REQUESTS: usize = 120_000;
/// The requests that fill the cache, and are not counted.
const WARM_UP: usize = 30_000;
const INTERVAL: Duration = Duration::from_millis(1);
/// The requests between two counts of the keys.
const CENSUS: usize = 100;
const EXPONENTS: [f64; 2] = [0.8, 1.0];
/// Random eviction shows how much the other two can gain.
const POLICIES: [Policy; 3] = [Policy::AllKeysLru, Policy::AllKeysLfu, Policy::AllKeysRandom];
const MAX_POINTS_APART: f64 = 3.0;

/// A cache under test.
trait Cache {
    /// Serves the request with this number, and returns whether it was a hit.
    fn request(&mut self, number: usize, key: &str) -> Result<bool>;
    fn keys(&mut self) -> Result<usize>;
}

struct Figures {
    hit_percent: f64,
    mean_keys: f64,
}

fn main() -> Result<()> {
    let mut runs = Vec::new();
    for exponent in EXPONENTS {
        for policy in POLICIES {
            let server = Server::start(Release::Valkey91)?;
            runs.push((
                exponent,
                policy,
                thread::spawn(move || compare(&server, exponent, policy)),
            ));
        }
    }
    eprintln!("Sending {REQUESTS} requests over {:?}", INTERVAL * REQUESTS as u32);
    println!("| Exponent | Policy | Valkey hits | Redlet hits | Valkey keys | Redlet keys |");
    println!("|--:|---|--:|--:|--:|--:|");
    // Every server is stopped before any failure is reported.
    let runs: Vec<_> = runs.into_iter().map(|(at, policy, run)| (at, policy, run.join())).collect();
    let mut widest = 0.0_f64;
    for (exponent, policy, run) in runs {
        let (valkey, redlet) = run.ok().context("a comparison panicked")??;
        println!(
            "| {exponent:.1} | {policy} | {:.1}% | {:.1}% | {:.0} | {:.0} |",
            valkey.hit_percent, redlet.hit_percent, valkey.mean_keys, redlet.mean_keys
        );
        widest = widest.max((valkey.hit_percent - redlet.hit_percent).abs());
    }
    ensure!(widest <= MAX_POINTS_APART, "the hit rates are up to {widest:.1} points apart");
    Ok(())
}

fn compare(server: &Server, exponent: f64, policy: Policy) -> Result<(Figures, Figures)> {
    let trace = zipf_trace(exponent);
    let mut valkey = Valkey::new(server.connect()?, policy)?;
    let theirs = measure(&mut valkey, &trace)?;

    // The number of keys is nearly proportional to the budget, so a few rounds settle it.
    let mut budget = (CACHED_KEYS * VALUE.len()) as f64;
    for _ in 0..8 {
        let keys = Keyspace::new().with_budget(budget as usize).with_policy(policy);
        let ours = measure(&mut Redlet { keys, times: &valkey.times }, &trace)?;
        if (ours.mean_keys - theirs.mean_keys).abs() <= 2.0 {
            return Ok((theirs, ours));
        }
        budget *= theirs.mean_keys / ours.mean_keys;
    }
    bail!("no budget holds {:.0} keys", theirs.mean_keys)
}

fn key(rank: usize) -> String {
    format!("key:{rank:05}")
}

/// Keys of which the nth is asked for in proportion to n to the power of `-exponent`.
fn zipf_trace(exponent: f64) -> Vec<String> {
    let mut total = 0.0;
    let running_totals: Vec<_> = (1..=KEYS)
        .map(|rank| {
            total += (rank as f64).powf(-exponent);
            total
        })
        .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let points = (0..REQUESTS).map(|_| rng.f64() * total);
    points.map(|point| key(running_totals.partition_point(|&sum| sum < point))).collect()
}

fn measure(cache: &mut impl Cache, trace: &[String]) -> Result<Figures> {
    let (mut hits, mut keys) = (0, 0);
    for (number, key) in trace.iter().enumerate() {
        let is_hit = cache.request(number, key)?;
        if number >= WARM_UP {
            hits += usize::from(is_hit);
            keys += if number % CENSUS == 0 { cache.keys()? * CENSUS } else { 0 };
        }
    }
    let counted = (trace.len() - WARM_UP) as f64;
    Ok(Figures { hit_percent: 100.0 * hits as f64 / counted, mean_keys: keys as f64 / counted })
}

struct Valkey {
    client: Client,
    start: Instant,
    /// When each request was sent, in milliseconds since 1970.
    times: Vec<u64>,
}

impl Valkey {
    /// Sets `maxmemory` to what the server uses when it holds [`CACHED_KEYS`].
    fn new(mut client: Client, policy: Policy) -> Result<Self> {
        for rank in 0..CACHED_KEYS {
            client.call(&[b"SET", key(rank).as_bytes(), VALUE])?.into_result()?;
        }
        let info = String::from_utf8(client.call(&["INFO", "memory"])?.into_bytes()?)?;
        let used = info.lines().find_map(|line| line.strip_prefix("used_memory:"));
        let used = used.context("INFO has no used_memory")?;
        client.call(&["FLUSHALL", "SYNC"])?.into_result()?;
        let settings = ["CONFIG", "SET", "maxmemory", used, "maxmemory-policy", policy.name()];
        client.call(&settings)?.into_result()?;
        Ok(Self { client, start: Instant::now(), times: Vec::new() })
    }
}

impl Cache for Valkey {
    fn request(&mut self, number: usize, key: &str) -> Result<bool> {
        thread::sleep((INTERVAL * number as u32).saturating_sub(self.start.elapsed()));
        self.times.push(SystemTime::UNIX_EPOCH.elapsed()?.as_millis().try_into()?);
        let is_hit = self.client.call(&["GET", key])?.into_result()? != Reply::Nil;
        if !is_hit {
            self.client.call(&[b"SET", key.as_bytes(), VALUE])?.into_result()?;
        }
        Ok(is_hit)
    }

    fn keys(&mut self) -> Result<usize> {
        match self.client.call(&["DBSIZE"])? {
            Reply::Integer(keys) => Ok(keys.try_into()?),
            reply => bail!("DBSIZE answered {reply:?}"),
        }
    }
}

struct Redlet<'a> {
    keys: Keyspace,
    times: &'a [u64],
}

impl Cache for Redlet<'_> {
    fn request(&mut self, number: usize, key: &str) -> Result<bool> {
        self.keys.set_time(self.times[number]);
        let is_hit = self.keys.get(key).is_some();
        if !is_hit {
            self.keys.set(key, VALUE)?;
        }
        Ok(is_hit)
    }

    fn keys(&mut self) -> Result<usize> {
        Ok(self.keys.len())
    }
}

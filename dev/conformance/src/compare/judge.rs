//! Whether two replies agree, and if not, whether a listed difference accounts for it.

use std::time::Duration;

use redlet_keyspace::Encoding;
use redlet_servers::Reply::{self, Array, Bulk, Double, Error, Integer};

use self::Verdict::{Excused, Parted, Same, SamePayload, Wrong};
use super::Difference;
use super::exchange::{Exchange, Role};
use crate::generate::FAR_FUTURE;
use crate::reply::{packed_scores, page, payload_body, same_kind, same_shape, sorted};
use crate::{Command, Profile, number};

pub(super) enum Verdict {
    Same,
    SamePayload,
    Excused(Difference),
    /// Excused, but the two now hold different data, so the episode ends.
    Parted(Difference),
    Wrong,
}

fn excused_if(holds: bool, difference: Difference) -> Verdict {
    if holds { Excused(difference) } else { Wrong }
}

pub(super) struct Judge {
    pub(super) profile: Profile,
    /// How far the server's clock may have gone past Redlet's.
    pub(super) elapsed: Duration,
}

impl Judge {
    pub(super) fn verdict(&self, exchange: &Exchange, theirs: &Reply) -> Verdict {
        let Exchange { command, ours, .. } = exchange;
        if ours == theirs && !command.is("DUMP") {
            return Same;
        }
        let name = command.keyword(0);
        match (name.as_str(), ours, theirs) {
            (_, Error(_), _) | (_, _, Error(_)) => self.errors(&name, command, ours, theirs),
            ("DUMP", Bulk(ours), Bulk(theirs)) => self.payloads(exchange, ours, theirs),
            _ if ours == theirs => Same,
            ("OBJECT", Bulk(ours), Bulk(theirs)) => self.encodings(exchange.role, ours, theirs),
            ("INCRBYFLOAT" | "HINCRBYFLOAT", Bulk(ours), Bulk(theirs)) => {
                sums(command, ours, theirs)
            }
            ("TTL" | "PTTL" | "EXPIRETIME" | "PEXPIRETIME", &Integer(ours), &Integer(theirs)) => {
                excused_if(self.clocks_account_for(&name, ours, theirs), Difference::Clock)
            }
            ("SPOP" | "SRANDMEMBER" | "HRANDFIELD" | "ZRANDMEMBER" | "RANDOMKEY", ..) => {
                excused_if(same_shape(ours, theirs), Difference::Chance)
            }
            ("INFO" | "HELLO" | "COMMAND" | "MEMORY" | "OBJECT", ..) => {
                excused_if(same_kind(ours, theirs), Difference::Introspection)
            }
            ("CLIENT" | "CONFIG", ..) if command.has("HELP") => {
                excused_if(same_kind(ours, theirs), Difference::Introspection)
            }
            ("CONFIG", ..) if sorted(ours, 2) == sorted(theirs, 2) => Excused(Difference::Order),
            ("CONFIG", ..)
                if self.profile == Profile::Embedded || command.word(2).contains(&b'*') =>
            {
                excused_if(same_kind(ours, theirs), Difference::Settings)
            }
            ("SCAN" | "HSCAN" | "SSCAN" | "ZSCAN", ..) => self.pages(&name, command, ours, theirs),
            ("KEYS" | "SUNION" | "SINTER" | "SDIFF", ..) => reordered(ours, theirs, 1),
            ("HGETALL", ..) if self.has_no_order(exchange) => reordered(ours, theirs, 2),
            ("HKEYS" | "HVALS" | "SMEMBERS", ..) if self.has_no_order(exchange) => {
                reordered(ours, theirs, 1)
            }
            _ if name.starts_with('Z') => self.scores(&name, ours, theirs),
            _ => Wrong,
        }
    }

    fn errors(&self, name: &str, command: &Command, ours: &Reply, theirs: &Reply) -> Verdict {
        let is_classic = self.profile == Profile::Classic;
        match (ours, theirs) {
            _ if ours == theirs => Same,
            (Error(ours), Error(theirs))
                if is_classic && ours.split(' ').next() == theirs.split(' ').next() =>
            {
                Excused(Difference::Redis62)
            }
            (Error(ours), _) if is_loosely_spelled(ours, command) => {
                Parted(Difference::NumberSyntax)
            }
            (Error(ours), _) if is_classic && is_stricter_than_redis_62(name, command, ours) => {
                let may_have_written = matches!(name, "DECRBY" | "GETEX" | "LREM");
                if may_have_written {
                    Parted(Difference::Redis62)
                } else {
                    Excused(Difference::Redis62)
                }
            }
            _ => Wrong,
        }
    }

    fn encodings(&self, role: Role, ours: &[u8], theirs: &[u8]) -> Verdict {
        let is_classic = self.profile == Profile::Classic;
        match (ours, theirs) {
            (b"ziplist" | b"linkedlist", b"quicklist") if is_classic => {
                Excused(Difference::Encodings)
            }
            (b"embstr" | b"raw", b"embstr" | b"raw") if !is_classic => {
                Excused(Difference::Encodings)
            }
            _ if self.profile == Profile::Embedded => Excused(Difference::Encodings),
            _ if role == Role::ProbeOfRebuilt => Parted(Difference::Rebuilt),
            (b"listpack", b"quicklist") | (b"ziplist", b"hashtable")
                if role == Role::ProbeOfRefused =>
            {
                Parted(Difference::Conversions)
            }
            (b"hashtable" | b"skiplist", b"ziplist") if role == Role::ProbeOfLongElement => {
                Parted(Difference::LongZiplistElement)
            }
            _ => Wrong,
        }
    }

    fn payloads(&self, exchange: &Exchange, ours: &[u8], theirs: &[u8]) -> Verdict {
        let (ours, theirs) = (payload_body(ours), payload_body(theirs));
        let is_packed = matches!(
            exchange.encoding,
            Some(Encoding::Intset | Encoding::Listpack | Encoding::Ziplist)
        );
        let is_string =
            matches!(exchange.encoding, Some(Encoding::Int | Encoding::Embstr | Encoding::Raw));
        // The length 16,378, whose listpack entry Redis and Valkey write differently.
        let is_disputed =
            || self.profile == Profile::Modern && ours.windows(2).any(|it| it == [0x7f, 0xfa]);
        // A list (type 14) that Redis 6.2 keeps in more nodes than one.
        let is_split = || matches!(theirs, [14, nodes, ..] if *nodes != 1);
        let is_reordered =
            || exchange.encoding == Some(Encoding::Listpack) && ours.len() == theirs.len();
        match ours == theirs {
            true if is_packed => SamePayload,
            true => Same,
            false if is_string => Wrong,
            false if self.profile == Profile::Embedded || is_split() => {
                Excused(Difference::Encodings)
            }
            false if !is_packed || is_disputed() => Excused(Difference::Payloads),
            false if exchange.role == Role::ProbeOfRebuilt => Parted(Difference::Rebuilt),
            false if exchange.role == Role::ProbeOfCombined && is_reordered() => {
                Parted(Difference::Order)
            }
            false => match (packed_scores(ours), packed_scores(theirs)) {
                (Some(ours), Some(theirs)) if ours != theirs => self.scores("DUMP", &ours, &theirs),
                _ => Wrong,
            },
        }
    }

    fn clocks_account_for(&self, name: &str, ours: i64, theirs: i64) -> bool {
        let unit = if name.starts_with('P') { 1 } else { 1000 };
        let is_given_date =
            name.ends_with("TIME") && (0..3).contains(&(ours / (1000 / unit) - FAR_FUTURE));
        let slack = self.elapsed.as_millis() as u64 / unit.unsigned_abs() + 2;
        ours.min(theirs) > 0 && !is_given_date && ours.abs_diff(theirs) <= slack
    }

    fn has_no_order(&self, exchange: &Exchange) -> bool {
        exchange.encoding == Some(Encoding::Hashtable)
            || self.profile == Profile::Embedded
            || matches!(exchange.role, Role::ProbeOfRebuilt | Role::ProbeOfCombined)
    }

    /// Only a scan that both finish in one page can be compared item by item.
    fn pages(&self, name: &str, command: &Command, ours: &Reply, theirs: &Reply) -> Verdict {
        let start = command.word(if name == "SCAN" { 1 } else { 2 });
        match (start, page(ours), page(theirs)) {
            (b"0", Some((b"0", ours)), Some((b"0", theirs))) => {
                let width = if matches!(name, "HSCAN" | "ZSCAN") { 2 } else { 1 };
                match (sorted(ours, width), sorted(theirs, width)) {
                    (ours, theirs) if ours == theirs => Excused(Difference::Order),
                    (ours, theirs) if name == "ZSCAN" => self.scores(name, &ours, &theirs),
                    _ => Wrong,
                }
            }
            (_, ours, theirs) => excused_if(ours.is_some() && theirs.is_some(), Difference::Order),
        }
    }

    /// Excuses other spellings of the same scores.
    fn scores(&self, name: &str, ours: &Reply, theirs: &Reply) -> Verdict {
        match (ours, theirs) {
            (Array(ours), Array(theirs)) if ours.len() == theirs.len() => {
                let unlike = ours.iter().zip(theirs).filter(|(ours, theirs)| ours != theirs);
                let verdicts = unlike.map(|(ours, theirs)| self.scores(name, ours, theirs));
                verdicts
                    .reduce(|so_far, next| if matches!(so_far, Wrong) { Wrong } else { next })
                    .unwrap_or(Same)
            }
            (Bulk(ours), Bulk(theirs)) => self.score(name, ours, theirs),
            (Double(ours), Double(theirs)) => self.score(name, ours.as_bytes(), theirs.as_bytes()),
            _ => Wrong,
        }
    }

    fn score(&self, name: &str, ours: &[u8], theirs: &[u8]) -> Verdict {
        match (number::<f64>(ours), number::<f64>(theirs)) {
            (Some(0.0), Some(0.0)) => {
                let is_packed_here_only = self.profile == Profile::Modern
                    && matches!(name, "ZUNION" | "ZINTER" | "ZDIFF")
                    && ours == b"0";
                excused_if(
                    self.profile == Profile::Embedded || is_packed_here_only,
                    Difference::NegativeZero,
                )
            }
            (Some(a), Some(b)) if a == b && self.profile != Profile::Classic => {
                if name == "ZSCAN" {
                    return Excused(Difference::ServerFaults);
                }
                excused_if(digits(theirs) >= 16, Difference::ScoreSpelling)
            }
            _ => Wrong,
        }
    }
}

/// Excuses sums that differ only beyond what a double holds.
fn sums(command: &Command, ours: &[u8], theirs: &[u8]) -> Verdict {
    let [Some(a), Some(b), Some(by)] =
        [ours, theirs, command.word(command.len() - 1)].map(number::<f64>)
    else {
        return Wrong;
    };
    let is_close = (a - b).abs() <= (b.abs().max(by.abs()) * f64::EPSILON).max(2e-17);
    let is_long =
        [ours, theirs, command.word(command.len() - 1)].iter().any(|text| text.len() > 15);
    if is_close && is_long { Parted(Difference::FloatSums) } else { Wrong }
}

fn digits(text: &[u8]) -> usize {
    text.iter().filter(|byte| byte.is_ascii_digit()).count()
}

/// Whether `error` refuses a number that C's functions take.
fn is_loosely_spelled(error: &str, command: &Command) -> bool {
    let has = |starts: &[&str]| {
        let mut words = command.iter().map(|word| word.strip_prefix(b"(").unwrap_or(word));
        words.any(|word| starts.iter().any(|start| word.starts_with(start.as_bytes())))
    };
    match error {
        "ERR invalid cursor" => has(&[" ", "-"]) || command.has(""),
        "ERR min or max is not a float" => has(&["0x", " "]),
        _ => error.ends_with("float") && has(&["0x"]),
    }
}

/// Whether Redis 7.2 gives `error` where 6.2 has no such check, or makes it later.
fn is_stricter_than_redis_62(name: &str, command: &Command, error: &str) -> bool {
    match name {
        "DECRBY" => error == "ERR decrement would overflow",
        "GETEX" => {
            error.starts_with("ERR invalid expire time")
                || error.starts_with("ERR value is not an integer")
        }
        "SCAN" => error.starts_with("ERR unknown type name"),
        "HELLO" => error.starts_with("ERR Syntax error") || error.starts_with("ERR Client names"),
        "ZPOPMAX" | "ZPOPMIN" if command.word(2) == b"0" => error.starts_with("WRONGTYPE"),
        "LPOS" | "LREM" | "ZPOPMAX" | "ZPOPMIN" => error.starts_with("ERR value is out of range"),
        _ => false,
    }
}

fn reordered(ours: &Reply, theirs: &Reply, width: usize) -> Verdict {
    excused_if(sorted(ours, width) == sorted(theirs, width), Difference::Order)
}

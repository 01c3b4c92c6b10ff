//! What each placeholder of `commands.txt` stands for.

use redlet_testkit::inputs;

use super::Generator;
use super::scene::{TYPES, limit, limit_names};
use crate::{Command, Profile, word};

/// Begins the name of every key that the generator means to use.
pub(crate) const KEY_PREFIX: &str = "@";
/// Before a key, it stands for what `DUMP` gives for that key at the time.
pub(crate) const PAYLOAD_PREFIX: &str = "payload-of-";
/// A date in seconds, later than any time to live reaches.
pub(crate) const FAR_FUTURE: i64 = 20_000_000_000;

const ODD_FLOATS: [&str; 24] = [
    "inf",
    "+inf",
    "-Infinity",
    "nan",
    "-0",
    "-0.0",
    ".5",
    "5.",
    "+3",
    "1E2",
    "1e",
    "1e400",
    "1e-400",
    "1e-320",
    " 1",
    "1 ",
    "",
    "0x10",
    "1_0",
    "0.1",
    "1.5e-7",
    "1e21",
    "0.0001234",
    "007",
];
const PATTERNS: [&str; 14] = [
    "*", "k*", "*1", "?", "k?", "[a-k]*", "[^k]*", "*[0-9]", "\\k1", "@*[01]", "*[", "[z-a]*",
    "-*", "",
];
const POLICIES: [&str; 4] = ["noeviction", "allkeys-lru", "volatile-lfu", "volatile-ttl"];

pub(super) fn key(family: &str, number: usize) -> Vec<u8> {
    format!("{KEY_PREFIX}{family}{number}").into_bytes()
}

impl Generator {
    pub(super) fn fill(&mut self, placeholder: &str, command: &mut Command) {
        match placeholder {
            "<keys>" | "<operands>" => {
                self.key_count = 1 + self.below(3);
                command.push(word(self.key_count as i64));
                for _ in 0..self.key_count {
                    let is_set = placeholder == "<operands>" && self.one_in(5);
                    command.push(self.key(if is_set { "set" } else { self.family }));
                }
            }
            "<weights>" => (0..self.key_count).for_each(|_| command.push(self.float())),
            "<setting>" => command.extend(self.setting()),
            _ => command.push(self.word(placeholder)),
        }
    }

    fn word(&mut self, placeholder: &str) -> Vec<u8> {
        let size = self.scene.size;
        match placeholder {
            "<key>" => self.key(self.family),
            "<payload>" => [word(PAYLOAD_PREFIX), self.key(self.family)].concat(),
            "<element>" => self.element(),
            "<integer>" => word(inputs::integer(&mut self.rng)),
            "<index>" => word(inputs::index(&mut self.rng, size)),
            "<count>" | "<signed>" if self.one_in(16) => word(self.pick(&EXTREMES)),
            "<count>" => word(self.rng.i64(0..5)),
            "<signed>" => word(self.rng.i64(-3..=3)),
            "<picks>" if self.one_in(16) => word(self.pick(&[i64::MAX, i64::MIN, 1 << 32])),
            "<picks>" => word(self.rng.i64(-5..=size as i64 + 1)),
            "<offset>" if self.one_in(8) => word(self.pick(&[-1, 250, 4090, 1 << 29, 1i64 << 40])),
            "<offset>" => word(self.rng.i64(0..50)),
            "<number>" => self.number(),
            "<score>" if self.scene.is_tied => word(0),
            "<score>" => self.float(),
            "<score-bound>" if self.one_in(4) => word(self.pick(&["-inf", "+inf"])),
            "<score-bound>" => [word(self.pick(&["", "", "("])), self.float()].concat(),
            "<member-bound>" if self.one_in(3) => word(self.pick(&["-", "+"])),
            "<member-bound>" => [word(self.pick(&["[", "("])), self.element()].concat(),
            "<seconds>" | "<millis>" | "<date>" | "<date-millis>" if self.one_in(8) => {
                word(self.pick(&[0, -1, -100_000, i64::MIN, i64::MAX]))
            }
            "<date>" | "<date-millis>" if self.one_in(12) => word(1),
            "<seconds>" => word(self.time_to_live()),
            "<millis>" => word(self.time_to_live() * 1000),
            "<date>" => word(FAR_FUTURE + self.rng.i64(0..3)),
            "<date-millis>" => word(FAR_FUTURE * 1000 + self.pick(&[0, 499, 500, 1000, 1999])),
            "<cursor>" => word(self.pick(&[0, 0, 0, 0, 0, 0, 3, i64::MAX])),
            "<page>" => word(self.pick(&[1, 1000, 1000, 1_000_000])),
            "<pattern>" => word(self.pick(&PATTERNS)),
            "<type>" => word(self.pick(&["string", "LIST", "hash", "set", "zset", "stream"])),
            "<database>" => word(self.pick(&[0, 0, 0, 1, -1, 1i64 << 31])),
            "<parameter>" => word(self.pick(&[
                "maxmemory",
                "maxmemory-policy",
                "rdbcompression",
                "zset-max-zip*",
                "hash-max-*-entries",
                "set-max-intset-entries",
                "no-such-parameter",
            ])),
            _ => panic!("commands.txt has the unknown placeholder {placeholder}"),
        }
    }

    fn key(&mut self, family: &str) -> Vec<u8> {
        let family = if self.one_in(30) { self.pick(&TYPES) } else { family };
        key(family, self.pick(&[0, 0, 0, 0, 1, 1, 2]))
    }

    fn element(&mut self) -> Vec<u8> {
        if self.one_in(self.scene.stranger_odds) {
            inputs::element(&mut self.rng, usize::MAX)
        } else {
            inputs::pick(&mut self.rng, &self.scene.pool)
        }
    }

    fn float(&mut self) -> Vec<u8> {
        match self.below(40) {
            0..3 => word(self.pick(&ODD_FLOATS)),
            3 => word(&format!("{:e}", f64::from_bits(self.rng.u64(..)))),
            _ => word(&format!("{:?}", inputs::score(&mut self.rng))),
        }
    }

    /// Mostly one whose sums are exact in binary and in decimal.
    fn number(&mut self) -> Vec<u8> {
        match self.below(20) {
            0 => self.float(),
            1 => word(&format!("0.{}", self.below(100))),
            2 => word(inputs::integer(&mut self.rng)),
            _ => word(&format!("{}", f64::from(self.rng.i8(..)) / 8.0)),
        }
    }

    /// Seconds that differ from all others in the episode by more than it lasts, so that comparing
    /// two deadlines does not depend on when each was set.
    fn time_to_live(&mut self) -> i64 {
        self.serial += 1;
        (self.rng.i64(1..1000) * 1000 + self.serial) * 1000
    }

    fn setting(&mut self) -> [Vec<u8>; 2] {
        let name = self.pick(limit_names(self.scene.profile));
        let value = word(limit(name, self.scene.size.min(512), &mut self.rng));
        match self.below(10) {
            0 => [word("maxmemory"), word(self.pick(&["0", "3gb", "4000MB", "5000000k"]))],
            1 | 2 => [word("maxmemory-policy"), word(self.pick(&POLICIES))],
            3 => [word("rdbcompression"), word("no")],
            4 if self.scene.profile != Profile::Classic && !name.starts_with("set") => {
                [word(&name.replace("listpack", "ziplist")), value]
            }
            _ => [word(name), value],
        }
    }
}

const EXTREMES: [i64; 6] = [-1, 1000, 1 << 32, i64::MAX, i64::MIN, -i64::MAX];

//! What an episode is about: its type, its limits, its elements, and what it starts with.

use redlet_testkit::Rng;
use redlet_testkit::inputs::{self, pick};

use super::words::key;
use crate::{Command, Profile, command, word};

pub(super) const TYPES: [&str; 5] = ["string", "list", "hash", "set", "zset"];

/// Five seeds in this many start with more elements than 16 bits count: one of each type.
const HUGE_PERIOD: u64 = 2000;

pub(super) struct Scene {
    pub(super) profile: Profile,
    pub(super) family: &'static str,
    /// About how many elements a value has when it converts.
    pub(super) size: usize,
    /// The pool of elements that commands reuse.
    pub(super) pool: Vec<Vec<u8>>,
    /// One element in this many is new, and may be of any kind and length.
    pub(super) stranger_odds: usize,
    /// Whether scores are all alike, as ranges by member need them.
    pub(super) is_tied: bool,
    pub(super) commands: usize,
}

impl Scene {
    /// A scene, and the commands that set it up.
    pub(super) fn new(profile: Profile, seed: u64, rng: &mut Rng) -> (Self, Vec<Command>) {
        let mut scene = Self {
            profile,
            family: TYPES[(seed % 5) as usize],
            size: 0,
            pool: Vec::new(),
            stranger_odds: pick(rng, &[4, 30, 300]),
            is_tied: rng.u8(..3) == 0,
            commands: 400,
        };
        let opening = match rng.u8(..10) {
            _ if seed % HUGE_PERIOD < 5 => scene.past_sixteen_bits(rng),
            0 | 1 => scene.near_default_limits(rng),
            _ => scene.within_small_limits(rng),
        };
        (scene, opening)
    }

    fn within_small_limits(&mut self, rng: &mut Rng) -> Vec<Command> {
        self.size = pick(rng, &[2, 4, 8, 16]);
        let (kind, max_len) = (rng.u8(..4), pick(rng, &[8, 8, 70, 260, 5000, 17_000]));
        let element = |_| match kind {
            0 => word(inputs::integer(rng)),
            _ => inputs::element(rng, max_len),
        };
        self.pool = (0..self.size * 2).map(element).collect();
        let set = |name| command!["CONFIG", "SET", name, limit(name, self.size, rng)];
        limit_names(self.profile).iter().copied().map(set).collect()
    }

    fn near_default_limits(&mut self, rng: &mut Rng) -> Vec<Command> {
        let is_numeric = rng.bool();
        self.size = match (self.profile, self.family) {
            (Profile::Embedded, "set") if is_numeric => 128,
            (Profile::Embedded, _) => 32,
            (Profile::Modern, "set") if !is_numeric => 128,
            (_, "zset") => 128,
            _ => 512,
        };
        // 512 entries of 14 letters fill a list's 8 KiB.
        let element =
            |n| if is_numeric { word(n as i64 * 61 - 200) } else { word(&format!("k{n:013}")) };
        self.pool = (0..self.size + 8).map(element).collect();
        let filling = self.filling(self.size + 1 - rng.u8(..5) as usize, rng);
        self.pool.drain(..self.size - 16);
        self.pool.extend([63, 64].map(|len| vec![b'v'; len]));
        self.pool.extend(rng.bool().then(|| vec![b'v'; 65]));
        self.commands = 100;
        vec![filling]
    }

    fn past_sixteen_bits(&mut self, rng: &mut Rng) -> Vec<Command> {
        let count = 65_534 + rng.u8(..4) as usize;
        self.pool = (0..count as i64).map(word).collect();
        let filling = self.filling(count, rng);
        self.pool.drain(8..count - 8);
        (self.size, self.commands, self.stranger_odds) = (8, 20, 300);
        let widen = |name| command!["CONFIG", "SET", name, 70_000];
        let mut opening = vec![widen("set-max-intset-entries")];
        opening
            .extend((self.profile == Profile::Classic).then(|| widen("list-max-ziplist-entries")));
        opening.push(filling);
        opening
    }

    /// Puts the first `count` elements of the pool in the first key.
    fn filling(&self, count: usize, rng: &mut Rng) -> Command {
        let (key, elements) = (&key(self.family, 0), self.pool[..count].iter().cloned());
        let mut score = || word(if self.is_tied { 0 } else { rng.i8(..) });
        match self.family {
            "string" => command!["SET", key, &vec![b's'; count]],
            "list" => command!["RPUSH", key].and(elements),
            "set" => command!["SADD", key].and(elements),
            "hash" => command!["HSET", key].and(elements.flat_map(|field| [field, word(1)])),
            _ => command!["ZADD", key].and(elements.flat_map(|member| [score(), member])),
        }
    }
}

/// The limits that `profile` has.
pub(super) fn limit_names(profile: Profile) -> &'static [&'static str] {
    match profile {
        Profile::Classic => &[
            "hash-max-ziplist-entries",
            "hash-max-ziplist-value",
            "list-max-ziplist-entries",
            "list-max-ziplist-value",
            "set-max-intset-entries",
            "zset-max-ziplist-entries",
            "zset-max-ziplist-value",
        ],
        Profile::Modern | Profile::Embedded => &[
            "hash-max-listpack-entries",
            "hash-max-listpack-value",
            "list-max-listpack-size",
            "set-max-intset-entries",
            "set-max-listpack-entries",
            "set-max-listpack-value",
            "zset-max-listpack-entries",
            "zset-max-listpack-value",
        ],
    }
}

/// A value for the limit `name`, at which about `size` elements convert.
pub(super) fn limit(name: &str, size: usize, rng: &mut Rng) -> i64 {
    let size = size as i64;
    match name.rsplit('-').next() {
        Some("value") => pick(rng, &[0, 3, 8, 19, 20, 63, 64, 64, 127, 250, 253, 4095, 20_000]),
        Some("size") => pick(rng, &[size, size, size + 1, 1, 0, -1, -2, -3, -5]),
        _ => pick(rng, &[size, size, size, size + 1, size * 2, 1, 0]),
    }
}

//! One way to fill, empty and read whatever has named members.

use anyhow::Result;

use crate::sample::Database;
use crate::{Command, Profile, Redlet, command, word};

/// Members are numbered. In a hash or a sorted set, each has its number as its value or score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    Hash,
    Set,
    IntegerSet,
    SortedSet,
    Keys,
}

impl Collection {
    pub(crate) const ALL: [Self; 5] =
        [Self::Hash, Self::Set, Self::IntegerSet, Self::SortedSet, Self::Keys];

    /// A console that holds the first `count` members.
    pub(crate) fn filled(self, profile: Profile, count: i64) -> Result<Redlet> {
        let mut redlet = Redlet::new(profile);
        (0..count).try_for_each(|n| redlet.run(&self.add(n)).map(drop))?;
        Ok(redlet)
    }

    pub(crate) fn member(self, n: i64) -> Vec<u8> {
        if self == Self::IntegerSet { word(n) } else { word(&format!("m{n}")) }
    }

    /// The number of `member`.
    pub(crate) fn number(member: &[u8]) -> Option<i64> {
        crate::number(member.strip_prefix(b"m").unwrap_or(member))
    }

    pub(crate) fn add(self, n: i64) -> Command {
        let member = &self.member(n);
        match self {
            Self::Hash => command!["HSET", "k", member, n],
            Self::Set | Self::IntegerSet => command!["SADD", "k", member],
            Self::SortedSet => command!["ZADD", "k", n, member],
            Self::Keys => command!["SET", member, n],
        }
    }

    pub(crate) fn remove(self, n: i64) -> Command {
        self.choose(["HDEL", "SREM", "ZREM", "DEL"]).and([self.member(n)])
    }

    pub(crate) fn scan(self) -> Command {
        self.choose(["HSCAN", "SSCAN", "ZSCAN", "SCAN"])
    }

    pub(crate) fn pick(self) -> Command {
        self.choose(["HRANDFIELD", "SRANDMEMBER", "ZRANDMEMBER", "RANDOMKEY"])
    }

    /// The option that asks for values or scores, if there are any.
    pub(crate) fn with_numbers(self) -> Option<&'static str> {
        match self {
            Self::Hash => Some("WITHVALUES"),
            Self::SortedSet => Some("WITHSCORES"),
            _ => None,
        }
    }

    /// The numbers of the members in `items`, each of which may be followed by its own.
    pub(crate) fn numbers(self, items: &[Vec<u8>], in_pairs: bool) -> Result<Vec<i64>> {
        let entry = |entry: &[Vec<u8>]| {
            let is_whole =
                |&n: &i64| entry[0] == self.member(n) && (!in_pairs || entry[1..] == [word(n)]);
            Self::number(&entry[0])
                .filter(is_whole)
                .ok_or_else(|| anyhow::anyhow!("{} was never added", Command(entry.to_vec())))
        };
        items.chunks(1 + usize::from(in_pairs)).map(entry).collect()
    }

    fn choose(self, [hash, set, sorted_set, keys]: [&str; 4]) -> Command {
        match self {
            Self::Hash => command![hash, "k"],
            Self::Set | Self::IntegerSet => command![set, "k"],
            Self::SortedSet => command![sorted_set, "k"],
            Self::Keys => command![keys],
        }
    }
}

//! The three kinds of range: by rank, by score and by member.

use core::ops::Bound::{self, Excluded, Included, Unbounded};

use redlet_keyspace::sorted_set::Iter;
use redlet_keyspace::{Entry, Profile, SortedSet, Value};

use crate::call::integer;
use crate::failure::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum By {
    Rank,
    Score,
    Member,
}

#[derive(Clone, Copy)]
pub(super) enum Span<'a> {
    Ranks(i64, i64),
    Scores((Bound<f64>, Bound<f64>)),
    Members((Bound<Value<'a>>, Bound<Value<'a>>)),
}

impl<'a> Span<'a> {
    pub(super) fn parse(by: By, min: &'a [u8], max: &'a [u8]) -> Outcome<Self> {
        Ok(match by {
            By::Rank => Self::Ranks(integer(min)?, integer(max)?),
            By::Score => Self::Scores((score_bound(min)?, score_bound(max)?)),
            By::Member => {
                let (bounds, nothing) =
                    ((member_bound(min)?, member_bound(max)?), Value::default());
                let is_empty = min == b"+" || max == b"-";
                Self::Members(if is_empty { (Unbounded, Excluded(nothing)) } else { bounds })
            }
        })
    }

    /// As [`parse`](Self::parse), for a range that is given from its highest member down.
    pub(super) fn parse_descending(by: By, first: &'a [u8], last: &'a [u8]) -> Outcome<Self> {
        Ok(match Self::parse(by, last, first)? {
            // Rank n from the top is rank -1 - n from the bottom.
            Self::Ranks(low, high) => Self::Ranks(!low, !high),
            span => span,
        })
    }

    pub(super) fn of<P: Profile>(self, set: &SortedSet<P>) -> Iter<'_, P> {
        match self {
            Self::Ranks(start, stop) => set.range(start, stop),
            Self::Scores(scores) => set.range_by_score(scores),
            Self::Members(members) => set.range_by_member::<Value<'_>>(members),
        }
    }

    pub(super) fn remove_from<P: Profile>(self, mut set: Entry<'_, SortedSet<P>>) -> usize {
        match self {
            Self::Ranks(start, stop) => set.remove_range(start, stop),
            Self::Scores(scores) => set.remove_range_by_score(scores),
            Self::Members(members) => set.remove_range_by_member::<Value<'_>>(members),
        }
    }
}

/// Redis reads a bound more loosely than a score: it may overflow, and an empty one is 0.
fn score_bound(word: &[u8]) -> Outcome<Bound<f64>> {
    let after_bracket = word.strip_prefix(b"(");
    let score = match after_bracket.unwrap_or(word) {
        b"" => Some(0.0),
        text => redlet_keyspace::parse_float_saturating(text).ok(),
    };
    let bound = if after_bracket.is_some() { Excluded } else { Included };
    score.map(bound).ok_or(Failure::new("ERR min or max is not a float"))
}

fn member_bound(word: &[u8]) -> Outcome<Bound<Value<'_>>> {
    match word {
        b"-" | b"+" => Ok(Unbounded),
        [b'[', member @ ..] => Ok(Included(member.into())),
        [b'(', member @ ..] => Ok(Excluded(member.into())),
        _ => Err(Failure::new("ERR min or max not valid string range item")),
    }
}

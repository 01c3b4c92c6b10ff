//! A small sorted set: member, score, member, score, in ascending order.

use core::ops::{Bound, Range};

use redlet_base::score::order_key;
use redlet_base::{Error, Quota, Value};
use redlet_float::whole;

use crate::float::{ScoreText, parse_float};
use crate::iter::Pairs;
use crate::packing::{can_hold, remove_at};
use crate::profile::{PackedOf, Profile};
use crate::rules::{Scores, rules};

/// The prefix of a binary score, which keeps its eight bytes from being read as an integer's text.
const BINARY: u8 = 0xff;

const fn has_binary_scores<P: Profile>() -> bool {
    matches!(rules::<P>().scores, Scores::Binary)
}

/// Calls `write` with the entry that encodes `score`.
fn with_entry<P: Profile, R>(score: f64, write: impl FnOnce(Value<'_>) -> R) -> R {
    if const { !has_binary_scores::<P>() } {
        let as_integer = whole(score).filter(|_| matches!(rules::<P>().scores, Scores::Shortest));
        return match as_integer {
            Some(integer) => write(Value::Int(integer)),
            None => write(Value::from(&ScoreText::new::<P>(score))),
        };
    }
    let mut binary = [BINARY; 9];
    let [_, bits @ ..] = &mut binary;
    *bits = score.to_le_bytes();
    write(whole(score).map_or(Value::Bytes(&binary), Value::Int))
}

/// The score that `entry` encodes.
pub(super) fn score_of<P: Profile>(entry: Value<'_>) -> f64 {
    match entry {
        Value::Int(integer) => integer as f64,
        Value::Bytes(bytes) if const { has_binary_scores::<P>() } => {
            bytes.last_chunk().copied().map_or(0.0, f64::from_le_bytes)
        }
        // Only `with_entry` wrote it, so it parses.
        text => parse_float(text).unwrap_or(0.0),
    }
}

pub(super) fn entries<P: Profile>(
    packed: &PackedOf<P>,
) -> impl DoubleEndedIterator<Item = (Value<'_>, f64)> {
    Pairs(packed.iter()).map(|(member, entry)| (member, score_of::<P>(entry)))
}

/// The rank and the score of `member`.
pub(super) fn find<P: Profile>(packed: &PackedOf<P>, member: Value<'_>) -> Option<(usize, f64)> {
    let cursor = packed.find(member, 2)?;
    Some((cursor.index() / 2, score_of::<P>(cursor.peek_next()?)))
}

/// Inserts `member` at its rank, and removes its entry at `old_rank` if it had one. Returns
/// `Ok(false)`, and changes nothing, if the block would be too large.
#[inline(never)]
pub(super) fn place<P: Profile>(
    packed: &mut PackedOf<P>,
    member: Value<'_>,
    score: f64,
    old_rank: Option<usize>,
    quota: Quota<'_>,
) -> Result<bool, Error> {
    with_entry::<P, _>(score, |entry| {
        let pair = [member, entry];
        if !can_hold::<P>(packed, &pair) {
            return Ok(false);
        }
        let rank = count_while::<P>(packed, &|other, other_entry| {
            let by_score = match (other_entry, entry) {
                // Most targets convert an integer to a float in software, so this avoids that.
                (Value::Int(other), Value::Int(new)) => other.cmp(&new),
                _ => key_of::<P>(other_entry).cmp(&order_key(score)),
            };
            by_score.then_with(|| other.cmp(&member)).is_lt()
        });
        match insert_pair::<P>(packed, &pair, (rank, old_rank), quota) {
            Err(_) if old_rank.is_some() && quota.shortfall() > 0 => {
                move_in_copy::<P>(packed, &pair, (rank, old_rank), quota).map(|()| true)
            }
            result => result.map(|()| true),
        }
    })
}

#[inline]
fn insert_pair<P: Profile>(
    packed: &mut PackedOf<P>,
    pair: &[Value<'_>; 2],
    (rank, old_rank): (usize, Option<usize>),
    quota: Quota<'_>,
) -> Result<(), Error> {
    // Inserting comes first because only it can fail.
    let mut limited = packed.within(quota);
    match limited.cursor_mut(2 * rank as i64) {
        Some(mut cursor) => cursor.insert_all_before(pair)?,
        None => limited.push_all_back(pair)?,
    }
    if let Some(old_rank) = old_rank {
        let moved = old_rank + usize::from(old_rank >= rank);
        remove::<P>(packed, moved..moved + 1);
    }
    Ok(())
}

/// As [`insert_pair`], when `quota` does not cover the old and the new pair together.
#[cold]
fn move_in_copy<P: Profile>(
    packed: &mut PackedOf<P>,
    pair: &[Value<'_>; 2],
    ranks: (usize, Option<usize>),
    quota: Quota<'_>,
) -> Result<(), Error> {
    quota.take_refused();
    let mut copy = packed.try_clone()?;
    insert_pair::<P>(&mut copy, pair, ranks, Quota::UNLIMITED)?;
    copy.shrink_to_fit();
    quota.require_swap(packed.heap_bytes(), || copy.heap_bytes()).map(|()| *packed = copy)
}

pub(super) fn remove<P: Profile>(packed: &mut PackedOf<P>, ranks: Range<usize>) {
    if let Some(mut cursor) = packed.cursor_mut(2 * ranks.start as i64) {
        remove_at::<P>(&mut cursor, 2 * ranks.len());
    }
}

pub(super) fn ranks_by_score<P: Profile>(
    packed: &PackedOf<P>,
    (start, end): (Bound<f64>, Bound<f64>),
) -> Range<usize> {
    let bounds = (start.map(order_key), end.map(order_key));
    ranks::<P, _>(packed, bounds, |_, score, bound| key_of::<P>(score).cmp(bound))
}

pub(super) fn ranks_by_member<P: Profile>(
    packed: &PackedOf<P>,
    bounds: (Bound<Value<'_>>, Bound<Value<'_>>),
) -> Range<usize> {
    ranks::<P, _>(packed, bounds, |member, _, bound| member.cmp(bound))
}

fn ranks<P: Profile, T>(
    packed: &PackedOf<P>,
    (start, end): (Bound<T>, Bound<T>),
    compare: impl Fn(Value<'_>, Value<'_>, &T) -> core::cmp::Ordering,
) -> Range<usize> {
    let below = |bound| count_while::<P>(packed, &|a, b| compare(a, b, bound).is_lt());
    let up_to = |bound| count_while::<P>(packed, &|a, b| compare(a, b, bound).is_le());
    let start = match &start {
        Bound::Included(bound) => below(bound),
        Bound::Excluded(bound) => up_to(bound),
        Bound::Unbounded => 0,
    };
    let end = match &end {
        Bound::Included(bound) => up_to(bound),
        Bound::Excluded(bound) => below(bound),
        Bound::Unbounded => packed.len() / 2,
    };
    start..end.max(start)
}

fn key_of<P: Profile>(entry: Value<'_>) -> u64 {
    order_key(score_of::<P>(entry))
}

/// How many pairs of member and score entry, from the front, satisfy `holds`.
fn count_while<P: Profile>(
    packed: &PackedOf<P>,
    holds: &dyn Fn(Value<'_>, Value<'_>) -> bool,
) -> usize {
    Pairs(packed.iter()).take_while(|&(member, score)| holds(member, score)).count()
}

pub(super) fn holds_binary_score<P: Profile>(packed: &PackedOf<P>) -> bool {
    has_binary_scores::<P>()
        && Pairs(packed.iter()).any(|(_, score)| matches!(score, Value::Bytes(_)))
}

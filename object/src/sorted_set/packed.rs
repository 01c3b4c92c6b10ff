//! A small sorted set: member, score, member, score, in ascending order.

use core::ops::{Bound, Range};

use redlet_base::score::order_key;
use redlet_base::{Error, Value};

use crate::float::{ScoreText, parse_float, whole};
use crate::iter::Pairs;
use crate::packing::has_room;
use crate::profile::{PackedOf, Profile, Style, style};

/// Leads the eight bytes of a binary score, so that they cannot be taken for an integer's text.
const BINARY: u8 = 0xff;

/// Lends `write` the entry that stands for `score`.
fn with_entry<P: Profile, R>(score: f64, write: impl FnOnce(Value<'_>) -> R) -> R {
    if const { !matches!(style::<P>(), Style::Embedded) } {
        let as_integer = whole(score).filter(|_| style::<P>() == Style::Modern);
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

/// The score that `entry` stands for.
pub(super) fn score_of<P: Profile>(entry: Value<'_>) -> f64 {
    match entry {
        Value::Int(integer) => integer as f64,
        Value::Bytes(bytes) if const { matches!(style::<P>(), Style::Embedded) } => {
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

/// Puts `member` in its place, and removes its entry at `old_rank` if it had one. Gives
/// `Ok(false)`, and changes nothing, if the block would be too large.
#[inline(never)]
pub(super) fn place<P: Profile>(
    packed: &mut PackedOf<P>,
    member: Value<'_>,
    score: f64,
    old_rank: Option<usize>,
) -> Result<bool, Error> {
    with_entry::<P, _>(score, |entry| {
        let pair = [member, entry];
        if !has_room::<P>(packed, &pair) {
            return Ok(false);
        }
        let rank = count_while::<P>(packed, &|other, other_entry| {
            let by_score = match (other_entry, entry) {
                // Spares making a float of it, which most targets do in software.
                (Value::Int(other), Value::Int(new)) => other.cmp(&new),
                _ => key_of::<P>(other_entry).cmp(&order_key(score)),
            };
            by_score.then_with(|| other.cmp(&member)).is_lt()
        });
        // Inserting comes first because only it can fail.
        match packed.cursor_mut(2 * rank as i64) {
            Some(mut cursor) => cursor.insert_all_before(&pair)?,
            None => packed.push_all_back(&pair)?,
        }
        if let Some(old_rank) = old_rank {
            let moved = old_rank + usize::from(old_rank >= rank);
            remove::<P>(packed, moved..moved + 1);
        }
        Ok(true)
    })
}

pub(super) fn remove<P: Profile>(packed: &mut PackedOf<P>, ranks: Range<usize>) {
    if let Some(mut cursor) = packed.cursor_mut(2 * ranks.start as i64) {
        let _ = cursor.remove(2 * ranks.len());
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

pub(super) fn has_binary_score<P: Profile>(packed: &PackedOf<P>) -> bool {
    style::<P>() == Style::Embedded
        && Pairs(packed.iter()).any(|(_, score)| matches!(score, Value::Bytes(_)))
}

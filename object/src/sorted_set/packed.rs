//! A small sorted set: member, score, member, score, in ascending order.

use core::ops::Range;

use redlet_base::packed::frame::assured;
use redlet_base::packed::{Codec, Span};
use redlet_base::{Error, Quota, Value};
use redlet_float::whole;
use redlet_quicklist::node::check_removal;

use super::search::find_gap;
use crate::float::{ScoreText, parse_float};
use crate::iter::Pairs;
use crate::packing::{can_hold, remove_at};
use crate::profile::{FormatOf, PackedOf, Profile};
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

/// The score of `member`, and its two entries.
pub(super) fn find<P: Profile>(packed: &PackedOf<P>, member: Value<'_>) -> Option<(f64, Span)> {
    let cursor = packed.find(member, 2)?;
    Some((score_of::<P>(cursor.peek_next()?), cursor.span(2)))
}

/// Gives `member` a score, where `old` is its entries if it has any. Returns `Ok(false)`, and
/// changes nothing, if the block would be too large.
#[inline]
pub(super) fn place<P: Profile>(
    packed: &mut PackedOf<P>,
    member: Value<'_>,
    score: f64,
    old: Option<Span>,
    quota: Quota<'_>,
) -> Result<bool, Error> {
    with_entry::<P, _>(score, |entry| {
        let pair = [member, entry];
        if !can_hold::<P>(packed, &pair) {
            return Ok(false);
        }
        // A new member often ranks last, as in a window of time, and an old one seldom moves far.
        let bytes = packed.as_bytes();
        let from = old.unwrap_or(Span::empty(bytes.len() - 1));
        let mut gap = find_gap::<P>(bytes, from, &member, score);
        if let Some(old) = old {
            // Only this can fail, since the pair then takes as many bytes in any place.
            let start = assured(FormatOf::<P>::next(bytes, old.start));
            let end = packed.within(quota).splice(Span { start, count: 1, ..old }, &[entry])?;
            if gap == old.start {
                return Ok(true);
            }
            check_removal::<FormatOf<P>>(packed.cut(Span { end, ..old }));
            gap -= if gap > old.start { old.end - old.start } else { 0 };
        }
        packed.within(quota).splice(Span::empty(gap), &pair).map(|_| true)
    })
}

pub(super) fn remove<P: Profile>(packed: &mut PackedOf<P>, ranks: Range<usize>) {
    if let Some(mut cursor) = packed.cursor_mut(2 * ranks.start as i64) {
        remove_at::<P>(&mut cursor, 2 * ranks.len());
    }
}

pub(super) fn holds_binary_score<P: Profile>(packed: &PackedOf<P>) -> bool {
    has_binary_scores::<P>()
        && Pairs(packed.iter()).any(|(_, score)| matches!(score, Value::Bytes(_)))
}

//! Searching a packed sorted set. It walks by offsets, and decodes only what it compares.

use core::cmp::Ordering;
use core::ops::{Bound, Range};

use redlet_base::Value;
use redlet_base::packed::frame::assured;
use redlet_base::packed::{Codec, Span};
use redlet_base::score::order_key;
use redlet_float::whole;

use super::packed::score_of;
use crate::profile::{FormatOf, PackedOf, Profile};

/// The offset at which `member` belongs, searching outwards from either side of `from`.
#[inline(never)]
pub(super) fn find_gap<P: Profile>(
    bytes: &[u8],
    from: Span,
    member: &Value<'_>,
    score: f64,
) -> usize {
    let score = Score::new(score);
    let compare = |member_at, score_at| match score.compare_entry::<P>(bytes, score_at) {
        Ordering::Equal => compare_entry::<P>(bytes, member_at, member),
        by_score => by_score,
    };
    let (mut start, mut end) = (from.start, from.end);
    while start > FormatOf::<P>::HEADER
        && let Some(score_at) = FormatOf::<P>::previous(bytes, start)
        && let Some(member_at) = FormatOf::<P>::previous(bytes, score_at)
        && compare(member_at, score_at).is_gt()
    {
        start = member_at;
    }
    while start == from.start
        && let Some(score_at) = FormatOf::<P>::next(bytes, end)
        && compare(end, score_at).is_lt()
        && let Some(next) = FormatOf::<P>::next(bytes, score_at)
    {
        end = next;
    }
    if end == from.end { start } else { end }
}

/// A score, in the forms that are quick to compare with an entry.
struct Score {
    whole: Option<i64>,
    key: u64,
}

impl Score {
    fn new(score: f64) -> Self {
        Self { whole: whole(score), key: order_key(score) }
    }

    /// How the score at the offset `at` ranks against this one.
    #[inline(never)]
    fn compare_entry<P: Profile>(&self, bytes: &[u8], at: usize) -> Ordering {
        match (assured(FormatOf::<P>::value(bytes, at)), self.whole) {
            // Most targets convert an integer to a float in software, so this avoids that.
            (Value::Int(stored), Some(whole)) => stored.cmp(&whole),
            (stored, _) => order_key(score_of::<P>(stored)).cmp(&self.key),
        }
    }
}

/// How the member at the offset `at` ranks against `member`.
#[inline(never)]
fn compare_entry<P: Profile>(bytes: &[u8], at: usize, member: &Value<'_>) -> Ordering {
    assured(FormatOf::<P>::value(bytes, at)).cmp(member)
}

/// Consecutive members of a packed set.
pub(super) struct Run {
    pub(super) ranks: Range<usize>,
    /// The entries of those members and their scores.
    pub(super) span: Span,
}

pub(super) fn by_score<P: Profile>(
    packed: &PackedOf<P>,
    (start, end): (Bound<f64>, Bound<f64>),
) -> Run {
    let (bytes, bounds) = (packed.as_bytes(), (start.map(Score::new), end.map(Score::new)));
    run::<P, _>(packed, bounds, |_, score_at, bound| bound.compare_entry::<P>(bytes, score_at))
}

pub(super) fn by_member<P: Profile>(
    packed: &PackedOf<P>,
    bounds: (Bound<Value<'_>>, Bound<Value<'_>>),
) -> Run {
    let bytes = packed.as_bytes();
    run::<P, _>(packed, bounds, |member_at, _, bound| compare_entry::<P>(bytes, member_at, bound))
}

/// `compare` is given the offsets of a member and its score.
fn run<P: Profile, T>(
    packed: &PackedOf<P>,
    (start, end): (Bound<T>, Bound<T>),
    compare: impl Fn(usize, usize, &T) -> Ordering,
) -> Run {
    let (bytes, first) = (packed.as_bytes(), (0, FormatOf::<P>::HEADER));
    let below = |bound| skip_while::<P>(bytes, &|a, b| compare(a, b, bound).is_lt());
    let up_to = |bound| skip_while::<P>(bytes, &|a, b| compare(a, b, bound).is_le());
    let (first_rank, start) = match &start {
        Bound::Included(bound) => below(bound),
        Bound::Excluded(bound) => up_to(bound),
        Bound::Unbounded => first,
    };
    let (end_rank, end) = match &end {
        Bound::Included(bound) => up_to(bound),
        Bound::Excluded(bound) => below(bound),
        Bound::Unbounded => (packed.len() / 2, bytes.len() - 1),
    };
    let ranks = first_rank..end_rank.max(first_rank);
    Run { span: Span { start, end: end.max(start), count: 2 * ranks.len() }, ranks }
}

/// The rank and the offset of the first pair whose two offsets do not satisfy `holds`.
fn skip_while<P: Profile>(bytes: &[u8], holds: &dyn Fn(usize, usize) -> bool) -> (usize, usize) {
    let (mut rank, mut member_at) = (0, FormatOf::<P>::HEADER);
    while let Some(score_at) = FormatOf::<P>::next(bytes, member_at)
        && holds(member_at, score_at)
    {
        (rank, member_at) = (rank + 1, assured(FormatOf::<P>::next(bytes, score_at)));
    }
    (rank, member_at)
}

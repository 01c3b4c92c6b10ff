use redlet_base::score::order_key;

/// When a sorted set takes a new score: the flags of `ZADD`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Condition {
    /// Whether or not the member is there.
    #[default]
    Always,
    /// Only if the member is new.
    #[doc(alias = "NX")]
    Absent,
    /// Only if the member is there.
    #[doc(alias = "XX")]
    Present,
    /// If the member is new or its score would rise.
    #[doc(alias = "GT")]
    Greater,
    /// If the member is new or its score would fall.
    #[doc(alias = "LT")]
    Less,
    /// Only if the member is there and its score would rise.
    PresentAndGreater,
    /// Only if the member is there and its score would fall.
    PresentAndLess,
}

impl Condition {
    pub(super) fn allows(self, old: Option<f64>, new: f64) -> bool {
        let change = old.map(|old| order_key(new).cmp(&order_key(old)));
        match self {
            Self::Always => true,
            Self::Absent => old.is_none(),
            Self::Present => old.is_some(),
            Self::Greater => change.is_none_or(|change| change.is_gt()),
            Self::Less => change.is_none_or(|change| change.is_lt()),
            Self::PresentAndGreater => change.is_some_and(|change| change.is_gt()),
            Self::PresentAndLess => change.is_some_and(|change| change.is_lt()),
        }
    }
}

/// What [`SortedSet::insert_if`](super::SortedSet::insert_if) did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Outcome {
    /// The member is new.
    Added,
    /// The member has another score.
    Updated,
    /// The condition did not hold, or the member had that score.
    Unchanged,
}

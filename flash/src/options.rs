use redlet_keyspace::Kind;

use crate::kinds::{All, Kinds};

/// What the clock given to [`Keyspace::set_time`](redlet_keyspace::Keyspace::set_time) does while the power is off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Clock {
    /// It starts again, as an uptime does. Each key gets the time to live that it had at the last
    /// commit.
    Restarts,
    /// It keeps running, as Unix time does. Each key gets the deadline that it had.
    Absolute,
}

/// How a store is set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Options<K = All> {
    kinds: K,
    pub(crate) clock: Clock,
    pub(crate) journal_bytes: usize,
    pub(crate) erases_to_zero: bool,
}

impl Options {
    /// For deadlines on this `clock`, with every type, a journal of 512 bytes, and flash that erases to ones.
    pub const fn new(clock: Clock) -> Self {
        Self { kinds: All, clock, journal_bytes: 512, erases_to_zero: false }
    }
}

impl<K: Kinds> Options<K> {
    /// Names the types that are stored, so that the firmware links no others. Any other is an
    /// [`Error::Unsupported`](crate::Error::Unsupported), in a commit or a mount.
    pub const fn kinds<L: Kinds>(self, kinds: L) -> Options<L> {
        let Self { clock, journal_bytes, erases_to_zero, .. } = self;
        Options { kinds, clock, journal_bytes, erases_to_zero }
    }

    /// The size of the keyspace's [`Journal`](redlet_keyspace::Journal), which is on the heap.
    ///
    /// Each key or field that changes between commits takes 5 bytes and its names, and a list 16
    /// more. If they do not fit, that commit writes the whole keyspace.
    pub const fn journal_bytes(self, bytes: usize) -> Self {
        Self { journal_bytes: bytes, ..self }
    }

    /// For flash that reads as zeros when erased, such as that of an STM32L0 or L1.
    pub const fn erases_to_zero(self, erases_to_zero: bool) -> Self {
        Self { erases_to_zero, ..self }
    }
}

/// Whether `K` has any type but strings. Each is named on its own, so that the answer is a constant.
pub(crate) fn has_collections<K: Kinds>() -> bool {
    K::includes(Kind::List)
        || K::includes(Kind::Hash)
        || K::includes(Kind::Set)
        || K::includes(Kind::SortedSet)
}

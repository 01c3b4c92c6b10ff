use crate::kinds::{All, Kinds};

/// How a store is set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Options<K = All> {
    kinds: K,
    pub(crate) journal_bytes: usize,
    pub(crate) erases_to_zero: bool,
}

impl Options {
    /// Every type, a journal of 512 bytes, and flash that erases to ones.
    pub const fn new() -> Self {
        Self { kinds: All, journal_bytes: 512, erases_to_zero: false }
    }
}

impl<K: Kinds> Options<K> {
    /// Names the types that are stored, so that the firmware links no others. Any other is an
    /// [`Error::Unsupported`](crate::Error::Unsupported), in a commit or a mount.
    pub const fn kinds<L: Kinds>(self, kinds: L) -> Options<L> {
        Options { kinds, journal_bytes: self.journal_bytes, erases_to_zero: self.erases_to_zero }
    }

    /// The size of the keyspace's [`Journal`](redlet_keyspace::Journal), which is on the heap.
    ///
    /// Each key or field that changes between commits takes 5 bytes and its names, and a list 16
    /// more. If they do not fit, that commit writes the whole keyspace.
    pub const fn journal_bytes(self, bytes: usize) -> Self {
        Self { journal_bytes: bytes, ..self }
    }

    /// For flash that reads as zeros when erased, such as that of an STM32L0 or L1.
    pub const fn erases_to_zero(self) -> Self {
        Self { erases_to_zero: true, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

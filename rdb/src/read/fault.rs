//! The error that the decoder's layers pass to each other.

use redlet_base::{Defect, Error};

use crate::ErrorKind;

/// An [`ErrorKind`] in one byte. Nearly every call in the decoder can fail, and a wider error costs
/// flash at each of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    Base(Error),
    Source,
    Truncated,
    Compression,
    Empty,
    Duplicate,
    Unpaired,
    Score,
    Template,
    /// Any other kind, which [`Progress::note`](super::input::Progress::note) has kept.
    Noted,
}

impl Fault {
    pub(super) const OUT_OF_MEMORY: Self = Self::Base(Error::OutOfMemory);
    pub(super) const TOO_LARGE: Self = Self::Base(Error::TooLarge);

    pub(super) fn kind(self, noted: ErrorKind) -> ErrorKind {
        match self {
            Self::Base(error) => error.into(),
            Self::Source => ErrorKind::Source,
            Self::Truncated => ErrorKind::Truncated,
            Self::Compression => ErrorKind::Compression,
            Self::Empty => ErrorKind::Empty,
            Self::Duplicate => ErrorKind::Duplicate,
            Self::Unpaired => ErrorKind::Unpaired,
            Self::Score => ErrorKind::Score,
            Self::Template => ErrorKind::Template,
            Self::Noted => noted,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Base(error)
    }
}

impl From<Defect> for Fault {
    fn from(defect: Defect) -> Self {
        Self::Base(Error::Malformed(defect))
    }
}

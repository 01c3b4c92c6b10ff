use core::fmt;

/// Why a [`Saver`](crate::Saver) cannot go on. The bytes that it gave are not a whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SaveError {
    /// A key changed while part of it had been read, and the heap could not keep a copy of the
    /// rest. Start again. A buffer that holds the largest key and value rules this out.
    KeyChanged,
    /// The keyspace was replaced by one that hashes its keys differently. Start again.
    KeyspaceReplaced,
    /// Two keys have the same hash, and the heap has no memory for the name of one. The same saver
    /// can go on once it has.
    OutOfMemory,
}

impl fmt::Display for SaveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::KeyChanged => "a key changed while it was being saved, with no memory for a copy",
            Self::KeyspaceReplaced => "the keyspace was replaced while it was being saved",
            Self::OutOfMemory => "out of memory",
        })
    }
}

impl core::error::Error for SaveError {}

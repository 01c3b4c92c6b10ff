use core::convert::Infallible;
use core::fmt;

use redlet_keyspace::Kind;

/// Why a store refused or failed. `E` is the driver's error. None of them harms the last commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The driver failed. The call may be repeated.
    Flash(E),
    /// The keyspace does not fit. Delete keys and commit again, or mount to undo the changes.
    Full {
        /// The bytes that its image takes.
        needed: u32,
        /// The most that an image can take.
        capacity: u32,
    },
    /// The heap cannot hold what is stored, or the journal.
    OutOfMemory,
    /// A key is of a type that [`Options::kinds`](crate::Options::kinds) did not name.
    Unsupported(Kind),
    /// No mount or format has succeeded, so a commit could overwrite what has not been read.
    NotMounted,
    /// The region is neither erased nor a store. Format it, if its contents may go.
    Foreign,
    /// The region is a store, and its header or its image has decayed.
    Damaged,
    /// The store was written to a region of another size or start, or with other write or erase sizes.
    Geometry,
    /// The store is in this later version of the format.
    Version(u8),
    /// The region is not two or more whole pages of the flash, or is too small to hold anything, or
    /// the flash's read or write size is not a power of two up to 32.
    Region,
    /// An erased page did not read as expected. See
    /// [`Options::erases_to_zero`](crate::Options::erases_to_zero).
    EraseValue,
}

/// An error of the core, which never sees the driver's.
pub(crate) type Fault = Error<Infallible>;

impl Fault {
    pub(crate) fn widen<E>(self) -> Error<E> {
        match self {
            Self::Full { needed, capacity } => Error::Full { needed, capacity },
            Self::OutOfMemory => Error::OutOfMemory,
            Self::Unsupported(kind) => Error::Unsupported(kind),
            Self::NotMounted => Error::NotMounted,
            Self::Foreign => Error::Foreign,
            Self::Damaged => Error::Damaged,
            Self::Geometry => Error::Geometry,
            Self::Version(version) => Error::Version(version),
            Self::Region => Error::Region,
            Self::EraseValue => Error::EraseValue,
        }
    }

    /// What it means that the keyspace refused something that is stored.
    pub(crate) fn of(error: redlet_keyspace::Error) -> Self {
        if error == redlet_keyspace::Error::OutOfMemory { Self::OutOfMemory } else { Self::Damaged }
    }
}

/// A driver's error is shown by `Debug`, which is all that `embedded-storage` asks of it.
impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flash(error) => write!(f, "the flash failed: {error:?}"),
            Self::Full { needed, capacity } => {
                write!(f, "the flash is full: the keys need {needed} bytes, and {capacity} fit")
            }
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::Unsupported(kind) => {
                write!(f, "the store does not take the type {}", kind.name())
            }
            Self::NotMounted => f.write_str("the store is not mounted"),
            Self::Foreign => f.write_str("the region holds something other than a store"),
            Self::Damaged => f.write_str("the store is damaged"),
            Self::Geometry => f.write_str("the store was written to another region or flash"),
            Self::Version(version) => {
                write!(f, "the store is in a later format, version {version}")
            }
            Self::Region => f.write_str("the region or the flash's sizes cannot hold a store"),
            Self::EraseValue => f.write_str("an erased page does not read as erased"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}

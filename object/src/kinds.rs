//! Names for the types that a firmware stores, so that loading links no others.
//!
//! Pass one of them, or a tuple of them, to whatever builds objects from stored bytes.
//!
//! ```
//! use redlet_object::Kind;
//! use redlet_object::kinds::{Hashes, Kinds, Strings};
//!
//! assert!(<(Strings, Hashes)>::includes(Kind::Hash));
//! assert!(!<(Strings, Hashes)>::includes(Kind::List));
//! ```

use crate::Kind;

/// Some of the five types. The choice is a type, so the compiler drops the code for the rest.
pub trait Kinds: Copy + sealed::Bits {
    /// Whether `kind` is one of them. For a constant `kind`, so is the answer.
    #[inline(always)]
    fn includes(kind: Kind) -> bool {
        Self::BITS & bit(kind) != 0
    }
}

impl<K: Copy + sealed::Bits> Kinds for K {}

mod sealed {
    pub trait Bits {
        const BITS: u8;
    }
}

const fn bit(kind: Kind) -> u8 {
    1 << kind as u8
}

macro_rules! names {
    ($($(#[$doc:meta])* $name:ident = $bits:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $name;

        impl sealed::Bits for $name {
            const BITS: u8 = $bits;
        }
    )*};
}

names! {
    /// [`Kind::String`].
    Strings = bit(Kind::String);
    /// [`Kind::List`].
    Lists = bit(Kind::List);
    /// [`Kind::Hash`].
    Hashes = bit(Kind::Hash);
    /// [`Kind::Set`].
    Sets = bit(Kind::Set);
    /// [`Kind::SortedSet`].
    SortedSets = bit(Kind::SortedSet);
    /// Every type.
    All = u8::MAX;
}

macro_rules! tuples {
    ($(($($part:ident),*))*) => {$(
        impl<$($part: Kinds),*> sealed::Bits for ($($part,)*) {
            const BITS: u8 = $($part::BITS)|*;
        }
    )*};
}

tuples!((A, B)(A, B, C)(A, B, C, D)(A, B, C, D, E));

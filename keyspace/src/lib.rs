#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

// `#[inline(never)]` here keeps a step's locals off the stack while a deeper step runs.

extern crate alloc;

mod access;
mod entry;
mod eviction;
mod expiry;
mod iter;
mod keyspace;
mod policy;
mod read;
mod snapshot;
mod tables;
mod transfer;
mod write;

#[cfg(feature = "defmt")]
mod defmt;

pub use redlet_object::{
    Aggregate, BaseProfile, Classic, Condition, DefaultHashBuilder, DefaultHasher, Defect,
    Embedded, Encoding, Error, Formatted, Hash, Kind, Limits, List, Modern, Object, Operand,
    Outcome, Partial, Prng, Profile, Random, Rejected, ScoreText, Set, Shared, SortedSet, Str,
    Text, Value, hash, list, parse_float, set, sorted_set,
};
pub use redlet_rdb as rdb;

pub use entry::{Entry, Typed};
pub use expiry::Expiry;
pub use iter::Iter;
pub use keyspace::{Keyspace, Stats};
pub use policy::Policy;
pub use snapshot::{LoadOptions, SaveOptions, Snapshot};
pub use transfer::End;

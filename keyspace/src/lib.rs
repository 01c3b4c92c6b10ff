#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod access;
mod batch;
mod budget;
mod entry;
mod eviction;
mod expiry;
mod iter;
mod journal;
mod keyspace;
mod least_size;
mod load;
mod oldest;
mod policy;
mod read;
mod recency;
mod rename;
mod sampler;
mod save;
mod saver;
mod store;
mod sweep;
mod tables;
mod totals;
mod transfer;
mod update;
mod write;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "embedded-io-async-07")]
mod embedded_io_async;

pub use redlet_object::{
    Aggregate, BaseProfile, Classic, Condition, DefaultHashBuilder, DefaultHasher, Defect,
    Embedded, Encoding, Error, Formatted, Hash, Kind, Limits, List, Modern, Object, ObjectMut,
    ObjectRef, Operand, Outcome, Partial, Prng, Profile, Random, Rejected, ScoreText, Set, Shared,
    SortedSet, Str, Text, Value, hash, kinds, list, parse_float, parse_float_saturating, set,
    sorted_set,
};
pub use redlet_rdb as rdb;

pub use entry::{Entry, Typed};
pub use expiry::Expiry;
pub use iter::Iter;
#[cfg(feature = "journal")]
pub use journal::{Change, Changes, Journal};
pub use keyspace::{Keyspace, Stats};
pub use load::{LoadOptions, Loader};
pub use policy::Policy;
pub use save::{SaveOptions, Snapshot};
pub use saver::{SaveError, Saver};
pub use transfer::End;

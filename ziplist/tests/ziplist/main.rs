//! The suite that both packed lists pass, and what is particular to a ziplist's bytes.
#![cfg(feature = "alloc")]

mod cascade;
mod format;
mod model;

redlet_packed_suite::tests!(model::PlainZiplist);

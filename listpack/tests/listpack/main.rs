//! The suite that both packed lists pass, and what is particular to a listpack's bytes.
#![cfg(feature = "alloc")]

mod format;
mod model;

redlet_packed_suite::tests!(model::PlainListpack);

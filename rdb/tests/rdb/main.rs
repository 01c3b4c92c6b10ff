//! The tests of `redlet-rdb`.

mod bytes;
mod corpus;
mod damage;
mod encodings;
mod files;
mod fixtures;
mod memory;
mod model;
mod newest;
mod pieces;
mod round_trip;
mod templates;
mod unsupported;
mod views;

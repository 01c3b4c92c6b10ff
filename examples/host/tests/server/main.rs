//! `redlet-server`, run as a user runs it.

mod clients;
mod files;
mod flags;
mod flash;
mod process;

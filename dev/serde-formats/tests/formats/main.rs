//! What one of four formats writes, it reads back equal. Otherwise writing is an error.

mod foreign;
mod format;
mod keys;
mod memory;
mod released;
mod round_trips;
mod samples;

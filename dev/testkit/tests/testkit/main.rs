//! The kit catches the faults that it is there to catch.

#[allow(unsafe_code)]
mod allocator;
mod faults;
mod starving;

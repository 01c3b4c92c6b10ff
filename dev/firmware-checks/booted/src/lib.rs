//! What the firmware that checks itself shares. Linking this crate installs its allocator.

#![no_std]

pub mod heap;
pub mod stack;

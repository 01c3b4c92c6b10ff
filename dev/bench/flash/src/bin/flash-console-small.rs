//! The console with its string, hash, key and connection commands, and the keyspace under it.

#![no_std]
#![no_main]

use bench_flash::{console, firmware};
use redlet_console::Group;

firmware!(|_| console::serves(&[Group::CONNECTION, Group::KEYS, Group::STRINGS, Group::HASHES]));

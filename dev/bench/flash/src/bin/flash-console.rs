//! The console with every command, and the keyspace under it.

#![no_std]
#![no_main]

use bench_flash::{console, firmware};
use redlet_console::Group;

firmware!(|_| console::serves(Group::ALL));

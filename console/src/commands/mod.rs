//! The tables of commands, and the groups that a program chooses them by.

/// Defines `fn $name<P>()`, a table in flash with a row for each `"name", arity, Class => function`.
macro_rules! table {
    ($name:ident { $($command:literal, $arity:literal, $class:ident => $run:expr;)* }) => {
        table!($name: Profile { $($command, $arity, $class => $run;)* });
    };
    ($name:ident: $bound:ident {
        $($command:literal, $arity:literal, $class:ident => $run:expr;)*
    }) => {
        pub(crate) const fn $name<P: $bound>() -> &'static [$crate::Command<P>] {
            const {
                &[$($crate::Command {
                    name: $command,
                    arity: $arity,
                    class: $crate::command::Class::$class,
                    run: $run,
                }),*]
            }
        }
    };
}

mod config;
mod connection;
mod expiry;
mod float;
mod hash;
mod inspection;
mod key;
mod list;
mod members;
mod scan;
mod set;
mod snapshot;
mod sorted_set;
mod string;
pub(crate) mod transaction;

use redlet_keyspace::{Embedded, Profile};

use crate::{Command, Tunable};

/// Built-in commands that are linked together, and only if a [`Service`](crate::Service) has them.
#[derive(Debug)]
pub struct Group<P: Profile = Embedded> {
    pub(crate) commands: &'static [Command<P>],
}

impl<P: Profile> Group<P> {
    /// `PING`, `HELLO` and the like. Most client libraries need these to connect.
    pub const CONNECTION: Self = Self { commands: connection::commands() };
    /// `DEL`, `RENAME`, `KEYS`, `SCAN` and the other commands for a key of any type.
    pub const KEYS: Self = Self { commands: key::commands() };
    /// `EXPIRE`, `TTL`, `PERSIST` and their variants. `SET` takes a deadline without them.
    pub const EXPIRY: Self = Self { commands: expiry::commands() };
    /// `GET`, `SET`, `INCR` and the other commands for strings.
    pub const STRINGS: Self = Self { commands: string::commands() };
    /// The commands for hashes.
    pub const HASHES: Self = Self { commands: hash::commands() };
    /// The commands for lists.
    pub const LISTS: Self = Self { commands: list::commands() };
    /// The commands for sets.
    pub const SETS: Self = Self { commands: set::commands() };
    /// The commands for sorted sets.
    pub const SORTED_SETS: Self = Self { commands: sorted_set::commands() };
    /// `MULTI`, `EXEC` and `DISCARD`. Without them, all from `MULTI` to `EXEC` is refused.
    pub const TRANSACTIONS: Self = Self { commands: transaction::commands() };
    /// `INCRBYFLOAT` and `HINCRBYFLOAT`, which link the reading and printing of floats.
    pub const FLOATS: Self = Self { commands: float::commands() };
    /// `INFO`, `COMMAND`, `OBJECT` and `MEMORY`.
    pub const INSPECTION: Self = Self { commands: inspection::commands() };
    /// `COPY`, `DUMP`, `RESTORE` and `SAVE`, which link code for every type.
    pub const SNAPSHOTS: Self = Self { commands: snapshot::commands() };
    /// `CONFIG GET` and `CONFIG SET`. The profile's limits can be read, but not changed.
    pub const CONFIG: Self = Self { commands: config::commands() };

    /// All of the groups above.
    pub const ALL: &'static [Self] = &Self::all_with(Self::CONFIG);

    const fn all_with(config: Self) -> [Self; 13] {
        [
            Self::STRINGS,
            Self::HASHES,
            Self::LISTS,
            Self::SETS,
            Self::SORTED_SETS,
            Self::KEYS,
            Self::EXPIRY,
            Self::FLOATS,
            Self::INSPECTION,
            Self::SNAPSHOTS,
            Self::CONNECTION,
            Self::TRANSACTIONS,
            config,
        ]
    }
}

impl<P: Tunable> Group<P> {
    /// As [`ALL`](Self::ALL), and `CONFIG SET` can change the profile's limits.
    pub const ALL_TUNABLE: &'static [Self] =
        &Self::all_with(Self { commands: config::tunable_commands() });
}

impl<P: Profile> Clone for Group<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Profile> Copy for Group<P> {}

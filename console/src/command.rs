use core::fmt;

use redlet_keyspace::{Embedded, Profile};

use crate::{Call, Failure};

/// A command of the program's own, for [`Service::with_commands`](crate::Service::with_commands).
///
/// Its function sends one reply or returns a [`Failure`]. A reply that has been sent stands, so do
/// whatever can fail first. The console checks the number of arguments, queues the command in a
/// transaction, and lists it in `COMMAND LIST`. A name is one word, with no `|`.
///
/// ```
/// use redlet_console::{Command, Failure};
///
/// const COMMANDS: &[Command] = &[
///     Command::read("version", 0, |call| {
///         call.reply.bulk("1.4.0");
///         Ok(())
///     }),
///     Command::write("setpoint", 2, |call| {
///         let (room, degrees) = (call.args.word(), call.args.integer()?);
///         if !(5..=30).contains(&degrees) {
///             return Err(Failure::new("ERR a setpoint is 5 to 30 degrees"));
///         }
///         call.keys.hash_mut("setpoints")?.insert(room, degrees)?;
///         call.reply.ok();
///         Ok(())
///     }),
/// ];
/// ```
pub struct Command<P: Profile = Embedded> {
    /// A subcommand's is `object|encoding` or the like.
    pub(crate) name: &'static str,
    /// As Redis counts it: the exact number of words, names included, or the minimum negated.
    pub(crate) arity: i16,
    pub(crate) class: Class,
    pub(crate) run: Run<P>,
}

type Run<P> = fn(&mut Call<'_, P>) -> Result<(), Failure>;

/// What a command does, as far as that decides how it is run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    /// It changes nothing, and gives the same reply whenever it is run on the same data.
    Read,
    /// It changes nothing, but its reply also depends on the heap or on the program's own state.
    Query,
    /// It may change data, and its reply is short.
    Write,
    /// A write whose reply may be long. It always reserves that before it changes anything.
    Take,
    /// It changes the connection, after it has reserved its reply.
    Setup,
    /// It is refused in a transaction.
    Alone,
    /// It ends a transaction, so it is never queued.
    Control,
    /// Its first argument names a subcommand. Its own function answers `HELP`.
    Parent,
}

impl<P: Profile> Command<P> {
    /// A command that takes this many `arguments` after its name, and changes nothing.
    ///
    /// In a transaction over an async stream, `run` is called once more, to measure its reply.
    pub const fn read(name: &'static str, arguments: u8, run: Run<P>) -> Self {
        Self { name, arity: arguments as i16 + 1, class: Class::Query, run }
    }

    /// A command that changes the keyspace or anything else. It runs once for each request.
    ///
    /// If its reply can be longer than 128 bytes, it should [`reserve`](crate::Reply::reserve) that
    /// before it changes anything.
    pub const fn write(name: &'static str, arguments: u8, run: Run<P>) -> Self {
        Self { class: Class::Write, ..Self::read(name, arguments, run) }
    }

    /// Makes its number of arguments a minimum.
    #[must_use]
    pub const fn or_more(self) -> Self {
        Self { arity: -self.arity.abs(), ..self }
    }

    pub(crate) fn accepts(&self, words: usize) -> bool {
        let arity = usize::from(self.arity.unsigned_abs());
        words == arity || (words > arity && self.arity < 0)
    }

    pub(crate) fn is_subcommand(&self) -> bool {
        self.name.bytes().any(|byte| byte == b'|')
    }

    /// The last part of its name, if it is a subcommand of `parent`.
    pub(crate) fn name_under(&self, parent: &str) -> Option<&'static str> {
        self.name.strip_prefix(parent)?.strip_prefix("|")
    }
}

impl<P: Profile> fmt::Debug for Command<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Command").field("name", &self.name).finish_non_exhaustive()
    }
}

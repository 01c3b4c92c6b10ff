//! Why a command stopped, in Redis's words.

use core::fmt;

use redlet_keyspace::Error;

use crate::reply::Reply;

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

/// The error that a command answers with. The keyspace's errors convert to it, in Redis's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// It is only a `&str`, so that an `Outcome` is returned in two registers.
pub struct Failure(&'static str);

/// At the end of a message, this stands for the command's name in quotes.
const NAME: &str = "\0";

pub(crate) const ARITY: Failure = Failure::new("ERR wrong number of arguments for\0");
pub(crate) const EXPIRE_TIME: Failure = Failure::new("ERR invalid expire time in\0");
const INCOMPLETE: Failure = Failure::new("ERR incomplete reply from\0");
pub(crate) const SYNTAX: Failure = Failure::new("ERR syntax error");
pub(crate) const NO_SUCH_KEY: Failure = Failure::new("ERR no such key");
pub(crate) const NO_MEMORY_FOR_REPLY: Failure = Failure::new("OOM no memory to hold the reply");
/// The error has been written already.
pub(crate) const SENT: Failure = Failure::new("ERR");

impl Failure {
    /// An error with this `message`. Clients take its first word, such as `ERR`, as its code.
    pub const fn new(message: &'static str) -> Self {
        Self(message)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl core::error::Error for Failure {}

impl From<Error> for Failure {
    #[inline(never)]
    fn from(error: Error) -> Self {
        Self::new(match error {
            Error::OutOfMemory | Error::Full | Error::TooLarge => {
                "OOM command not allowed when used memory > 'maxmemory'."
            }
            Error::WrongType => "WRONGTYPE Operation against a key holding the wrong kind of value",
            Error::OutOfRange => "ERR index out of range",
            Error::NotAnInteger => "ERR value is not an integer or out of range",
            Error::NotAFloat => "ERR value is not a valid float",
            Error::NotANumber => "ERR resulting score is not a number (NaN)",
            Error::Overflow => "ERR increment or decrement would overflow",
            _ => "ERR Bad data format",
        })
    }
}

impl From<redlet_keyspace::Partial> for Failure {
    fn from(partial: redlet_keyspace::Partial) -> Self {
        partial.error().into()
    }
}

impl<T> From<redlet_keyspace::Rejected<T>> for Failure {
    fn from(rejected: redlet_keyspace::Rejected<T>) -> Self {
        rejected.error().into()
    }
}

/// Fails unless `condition` holds.
pub(crate) fn ensure(condition: bool, failure: Failure) -> Outcome {
    if condition { Ok(()) } else { Err(failure) }
}

/// The maximum number of a client's bytes that an error message quotes.
pub(crate) const ECHO_BYTES: usize = 128;

/// The start of `word`. Redis prints it as a C string, so it ends at a NUL.
pub(crate) fn excerpt(word: &[u8], max_len: usize) -> &[u8] {
    let len = word.iter().take(max_len).take_while(|&&byte| byte != 0).count();
    word.get(..len).unwrap_or_default()
}

impl Reply<'_> {
    /// Writes an error that quotes a client's `word`.
    pub(crate) fn refuse(&mut self, before: &str, word: &[u8], after: &[&str]) -> Failure {
        self.begin_error(before);
        self.in_line(excerpt(word, ECHO_BYTES));
        after.iter().for_each(|text| self.in_line(text.as_bytes()));
        self.end_line();
        SENT
    }

    /// Sends the error of the command `name` in place of each value that the reply still lacks.
    pub(crate) fn finish(&mut self, outcome: Outcome, name: &str) {
        let Failure(message) = outcome.err().unwrap_or(INCOMPLETE);
        while !self.is_whole() && !self.is_closed() {
            match message.strip_suffix(NAME) {
                Some(start) => self.refuse(start, b" '", &[name, "' command"]),
                None => self.refuse(message, b"", &[]),
            };
        }
    }
}

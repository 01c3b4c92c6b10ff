//! A command's context, and the parsing of its arguments.

use core::fmt;
use core::ops::Deref;

use redlet_keyspace::{Embedded, Error, Expiry, Keyspace, Object, Profile, Typed, Value};

use crate::dispatch::Context;
use crate::failure::{Failure, Outcome, SYNTAX, ensure};
use crate::{Arguments, Reply};

/// What a running [`Command`](crate::Command) works with.
pub struct Call<'a, P: Profile = Embedded> {
    /// The arguments after its name that have not been taken yet.
    pub args: Arguments<'a>,
    /// The data.
    pub keys: &'a mut Keyspace<P>,
    /// Where its answer goes.
    pub reply: Reply<'a>,
    /// The command's name, as error messages spell it.
    pub(crate) name: &'static str,
    /// Whether the connection is to be closed after this request.
    pub(crate) is_last: bool,
    pub(crate) context: Context<'a, P>,
}

impl<P: Profile> fmt::Debug for Call<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut call = f.debug_struct("Call");
        call.field("name", &self.name).field("args", &self.args).finish_non_exhaustive()
    }
}

impl<P: Profile> Call<'_, P> {
    /// Answers with the length of the `T` at the next argument.
    #[inline(never)]
    pub(crate) fn length_of<T: Typed<Profile = P>>(&mut self) -> Outcome {
        let value = self.keys.get(self.args.word()).map(T::of).transpose()?;
        self.reply.count(value.map_or(0, T::length));
        Ok(())
    }

    /// Replaces `key` with a collection, or removes it if that is empty, and answers the length.
    pub(crate) fn store(&mut self, key: &[u8], collection: Object<P>) -> Outcome {
        let len = collection.len();
        self.keys.insert(key, collection, Expiry::Never)?;
        self.reply.count(len);
        Ok(())
    }
}

/// Whether `word` is `keyword`, in any case.
#[inline(never)]
pub(crate) fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

pub(crate) fn integer(word: &[u8]) -> Outcome<i64> {
    Ok(Value::Bytes(word).to_int().ok_or(Error::NotAnInteger)?)
}

/// Converts a number of elements to `usize`, saturating if it is too large.
pub(crate) fn saturate(count: u64) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}

/// Converts a limit for which 0 means unlimited.
pub(crate) fn unlimited_if_zero(limit: usize) -> usize {
    if limit == 0 { usize::MAX } else { limit }
}

impl<'a> Arguments<'a> {
    /// Takes an argument that the command is sure to have. It is empty if none is left.
    #[inline(never)]
    pub fn word(&mut self) -> &'a [u8] {
        self.next().unwrap_or_default()
    }

    /// Takes an argument, or fails with a syntax error if there is none.
    #[inline(never)]
    pub(crate) fn operand(&mut self) -> Outcome<&'a [u8]> {
        self.next().ok_or(SYNTAX)
    }

    pub(crate) fn option(&mut self) -> Option<Keyword> {
        self.next().map(Keyword::new)
    }

    /// Takes the next argument if it is `keyword`.
    pub(crate) fn accept(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| is(word, keyword)) && self.next().is_some()
    }

    /// The meaning of the next argument, which must be one of `choices`.
    pub(crate) fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Outcome<T> {
        choices.iter().find(|(keyword, _)| self.accept(keyword)).map(|found| found.1).ok_or(SYNTAX)
    }

    #[inline(never)]
    pub(crate) fn finish(&self) -> Outcome {
        ensure(!self.remain(), SYNTAX)
    }

    /// Takes an argument that must be an integer.
    pub fn integer(&mut self) -> Result<i64, Failure> {
        integer(self.operand()?)
    }

    /// Takes an integer whose sign is a direction. `i64::MIN` is refused, since it cannot be
    /// negated.
    pub(crate) fn signed_count(&mut self) -> Outcome<i64> {
        Some(self.integer()?).filter(|&count| count != i64::MIN).ok_or(Failure::new(
            "ERR value is out of range, value must between -9223372036854775807 and \
             9223372036854775807",
        ))
    }

    /// Takes an integer of at least `min`, or fails with `error`.
    pub(crate) fn at_least(&mut self, min: i64, error: &'static str) -> Outcome<usize> {
        let count = Value::Bytes(self.operand()?).to_int().filter(|&count| count >= min);
        count.map(|count| saturate(count.unsigned_abs())).ok_or(Failure::new(error))
    }

    /// How many elements to pop, if that is given.
    pub(crate) fn pop_count(&mut self) -> Outcome<Option<usize>> {
        ensure(self.len() <= 1, SYNTAX)?;
        let error = "ERR value is out of range, must be positive";
        self.remain().then(|| self.at_least(0, error)).transpose()
    }

    pub(crate) fn key_count(&mut self) -> Outcome<usize> {
        self.at_least(1, "ERR numkeys should be greater than 0")
    }

    /// The arguments of `LMPOP` and `ZMPOP`: the keys, one of `ends`, and the count.
    pub(crate) fn multi_pop<T: Copy>(&mut self, ends: &[(&str, T)]) -> Outcome<(Self, T, usize)> {
        let key_count = self.key_count()?;
        let keys = self.split_off(key_count).ok_or(SYNTAX)?;
        let end = self.choice(ends)?;
        let error = "ERR count should be greater than 0";
        let count = if self.accept("count") { self.at_least(1, error)? } else { 1 };
        self.finish().map(|()| (keys, end, count))
    }

    /// The last options of `SINTERCARD` and `ZINTERCARD`.
    pub(crate) fn cardinality_limit(&mut self) -> Outcome<usize> {
        let mut limit = 0;
        while self.accept("limit") {
            limit = self.at_least(0, "ERR LIMIT can't be negative")?;
        }
        self.finish().map(|()| unlimited_if_zero(limit))
    }

    /// Checks a database index. Only database 0 exists.
    pub(crate) fn database(&mut self) -> Outcome {
        let error = "ERR value is out of range, value must between -2147483648 and 2147483647";
        let number = i32::try_from(self.integer()?).map_err(|_| Failure::new(error))?;
        ensure(number == 0, Failure::new("ERR DB index is out of range"))
    }
}

/// An argument in lower case, to `match` on. It is empty if the argument is longer than any option.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Keyword {
    bytes: [u8; 12],
    len: usize,
}

impl Keyword {
    pub(crate) fn new(word: &[u8]) -> Self {
        let mut keyword = Self::default();
        if let Some(start) = keyword.bytes.get_mut(..word.len()) {
            start.iter_mut().zip(word).for_each(|(to, from)| *to = from.to_ascii_lowercase());
            keyword.len = word.len();
        }
        keyword
    }
}

impl Deref for Keyword {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }
}

//! A command as its words.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// Builds a [`Command`] from text, bytes and integers.
#[macro_export]
macro_rules! command {
    ($($word:expr),+ $(,)?) => {
        $crate::Command(vec![$($crate::word($word)),+])
    };
}

/// Text, bytes or an integer as one word of a command.
pub fn word<'v>(value: impl Into<redlet_keyspace::Value<'v>>) -> Vec<u8> {
    value.into().text().to_vec()
}

/// The number that `word` spells.
pub fn number<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// A name and its arguments. It displays as a line that `redis-cli` takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command(pub Vec<Vec<u8>>);

impl Command {
    /// The same, with `more` words at its end.
    #[must_use]
    pub fn and(mut self, more: impl IntoIterator<Item = Vec<u8>>) -> Self {
        self.extend(more);
        self
    }

    /// Whether its name is `name`, in any case.
    pub fn is(&self, name: &str) -> bool {
        self.word(0).eq_ignore_ascii_case(name.as_bytes())
    }

    /// The word at `index` in upper case, or nothing if there is none.
    pub fn keyword(&self, index: usize) -> String {
        String::from_utf8_lossy(self.word(index)).to_ascii_uppercase()
    }

    /// The word at `index`, or nothing if there is none.
    pub fn word(&self, index: usize) -> &[u8] {
        self.get(index).map_or(&[], Vec::as_slice)
    }

    /// Whether `option` is among the arguments.
    pub fn has(&self, option: &str) -> bool {
        self[1..].iter().any(|word| word.eq_ignore_ascii_case(option.as_bytes()))
    }

    /// The words that follow each use of `option`.
    pub fn operands_of(&self, option: &str) -> impl Iterator<Item = &[u8]> {
        let uses = self.windows(2).filter(|pair| pair[0].eq_ignore_ascii_case(option.as_bytes()));
        uses.map(|pair| pair[1].as_slice())
    }
}

impl Deref for Command {
    type Target = Vec<Vec<u8>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Command {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |byte: &u8| byte.is_ascii_graphic() && !b"\"'\\".contains(byte);
        for (at, word) in self.iter().enumerate() {
            let quote = if !word.is_empty() && word.iter().all(is_plain) { "" } else { "\"" };
            write!(f, "{}{quote}{}{quote}", if at == 0 { "" } else { " " }, word.escape_ascii())?;
        }
        Ok(())
    }
}

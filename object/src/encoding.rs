use core::fmt;

/// Which of the five types an [`Object`](crate::Object) holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Kind {
    /// A [`Str`](crate::Str).
    String,
    /// A [`List`](crate::List).
    List,
    /// A [`Hash`](struct@crate::Hash).
    Hash,
    /// A [`Set`](crate::Set).
    Set,
    /// A [`SortedSet`](crate::SortedSet).
    SortedSet,
}

impl Kind {
    /// The name that Redis's `TYPE` gives.
    pub const fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::List => "list",
            Self::Hash => "hash",
            Self::Set => "set",
            Self::SortedSet => "zset",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How a value is laid out in memory now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Encoding {
    /// A string held as a 64-bit integer.
    Int,
    /// A short string with no spare capacity.
    Embstr,
    /// A string in an sds, with spare capacity.
    Raw,
    /// A small list, hash or sorted set in one block, under [`Classic`](crate::Classic).
    Ziplist,
    /// A large list with a node for each element, under [`Classic`](crate::Classic).
    Linkedlist,
    /// A small list, hash, set or sorted set in one block.
    Listpack,
    /// A large list as a chain of listpacks.
    Quicklist,
    /// A small set of integers in a sorted array.
    Intset,
    /// A large hash or set.
    Hashtable,
    /// A large sorted set.
    Skiplist,
}

impl Encoding {
    /// The name that Redis's `OBJECT ENCODING` gives.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Embstr => "embstr",
            Self::Raw => "raw",
            Self::Ziplist => "ziplist",
            Self::Linkedlist => "linkedlist",
            Self::Listpack => "listpack",
            Self::Quicklist => "quicklist",
            Self::Intset => "intset",
            Self::Hashtable => "hashtable",
            Self::Skiplist => "skiplist",
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

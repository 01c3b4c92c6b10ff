//! What each type byte means.

use super::Result;
use super::foreign::Foreign;
use super::packed::Format::{self, Intset, Listpack, Ziplist, Zipmap};
use crate::ErrorKind;
use crate::format::{tag, version};

/// What a value is, and how it is laid out.
#[derive(Clone, Copy)]
pub(super) enum Type {
    String,
    List(Layout),
    Hash(Layout),
    Set(Layout),
    SortedSet(Layout),
    Foreign(Foreign),
}

/// How a collection's elements are laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A count, and that many strings.
    Strings,
    /// A count, and that many pairs of strings.
    Pairs,
    /// A count, and that many strings, each followed by a length byte and a score's text.
    TextScores,
    /// A count, and that many strings, each followed by a double.
    BinaryScores,
    /// One string that holds them all.
    Packed(Format),
    /// A count, and that many ziplists.
    Ziplists,
    /// A count, and that many nodes, each an element or a listpack.
    Nodes,
}

impl Type {
    /// Any known type loads under any version, because some tools write new types in old files.
    /// `version` only tells Valkey's type 22 from Redis's.
    pub(super) fn of(byte: u8, version: u16) -> Result<Self> {
        Ok(match byte {
            tag::STRING => Self::String,
            tag::LIST => Self::List(Layout::Strings),
            tag::LIST_ZIPLIST => Self::List(Layout::Packed(Ziplist)),
            tag::LIST_OF_ZIPLISTS => Self::List(Layout::Ziplists),
            tag::LIST_OF_NODES => Self::List(Layout::Nodes),
            tag::HASH => Self::Hash(Layout::Pairs),
            tag::HASH_ZIPMAP => Self::Hash(Layout::Packed(Zipmap)),
            tag::HASH_ZIPLIST => Self::Hash(Layout::Packed(Ziplist)),
            tag::HASH_LISTPACK => Self::Hash(Layout::Packed(Listpack)),
            tag::SET => Self::Set(Layout::Strings),
            tag::SET_INTSET => Self::Set(Layout::Packed(Intset)),
            tag::SET_LISTPACK => Self::Set(Layout::Packed(Listpack)),
            tag::SORTED_SET_TEXT => Self::SortedSet(Layout::TextScores),
            tag::SORTED_SET => Self::SortedSet(Layout::BinaryScores),
            tag::SORTED_SET_ZIPLIST => Self::SortedSet(Layout::Packed(Ziplist)),
            tag::SORTED_SET_LISTPACK => Self::SortedSet(Layout::Packed(Listpack)),
            _ => Self::Foreign(match byte {
                tag::MODULE_OPAQUE => Foreign::OpaqueModule,
                tag::MODULE => Foreign::Module,
                tag::STREAM_1 => Foreign::Stream1,
                tag::STREAM_2 => Foreign::Stream2,
                tag::STREAM_3 => Foreign::Stream3,
                tag::EXPIRING_HASH_EARLY if version == version::VALKEY => Foreign::ValkeyHash,
                tag::EXPIRING_HASH_EARLY => Foreign::EarlyHash,
                tag::EXPIRING_LISTPACK_EARLY => Foreign::EarlyListpack,
                tag::EXPIRING_HASH => Foreign::Hash,
                tag::EXPIRING_LISTPACK => Foreign::Listpack,
                _ => return Err(ErrorKind::UnknownType(byte)),
            }),
        })
    }
}

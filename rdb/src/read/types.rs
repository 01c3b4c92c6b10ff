//! What each type byte means.

use redlet_object::Kind;
use redlet_object::kinds::Kinds;

use super::Result;
use super::grammar::Rule;
use crate::format::{tag, version};
use crate::{ErrorKind, Unsupported};

/// What a value is, and how it is laid out.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub(super) content: Content,
    pub(super) names: Names,
    /// If the names are apart, this is a listpack of the values, or the layout of one value.
    pub(super) rule: Rule,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Stored(Kind),
    Foreign(Unsupported),
}

/// Where the field names of a hash are, if they are apart from its values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Names {
    NotApart,
    /// They come just before the values.
    Inline,
    /// They are in the template whose id comes before the values.
    InTemplate,
    /// This is not a value, but an id and the names of its template.
    Definition,
}

impl Type {
    pub(super) const TEMPLATE: Self =
        Self { names: Names::Definition, ..Self::metadata(Rule::Strings) };

    /// Something that is only ever skipped, and is not reported.
    pub(super) const fn metadata(rule: Rule) -> Self {
        Self::foreign(Unsupported::ModuleData, rule)
    }

    pub(super) const fn foreign(what: Unsupported, rule: Rule) -> Self {
        Self { content: Content::Foreign(what), names: Names::NotApart, rule }
    }

    const fn stored(kind: Kind, rule: Rule) -> Self {
        Self { content: Content::Stored(kind), names: Names::NotApart, rule }
    }

    const fn split_hash(names: Names, rule: Rule) -> Self {
        Self { content: Content::Stored(Kind::Hash), names, rule }
    }

    /// Any known type loads under any version, because some tools write new types in old files.
    /// `version` only tells Valkey's types from Redis's, which differ from 22 on.
    #[inline(never)]
    pub(super) fn of(byte: u8, version: u16) -> Result<Self> {
        const REDIS: [Option<Type>; tag::TEMPLATE_VALUES as usize + 1] = {
            let (mut table, mut byte) = ([None; _], 0);
            while byte < table.len() {
                (table[byte], byte) = (Type::of_redis(byte as u8), byte + 1);
            }
            table
        };
        match byte {
            _ if version < version::VALKEY || byte < tag::EXPIRING_HASH_EARLY => {
                REDIS.get(usize::from(byte)).copied().flatten()
            }
            tag::EXPIRING_HASH_EARLY => {
                Some(Self::foreign(Unsupported::FieldExpiry, Rule::ValkeyExpiringHash))
            }
            _ => None,
        }
        .ok_or(ErrorKind::UnknownType(byte))
    }

    /// This is only run by the compiler, since a table takes less flash.
    const fn of_redis(byte: u8) -> Option<Self> {
        use Kind::{Hash, List, Set, SortedSet};
        use Unsupported::{FieldExpiry, Module, Stream};
        Some(match byte {
            tag::STRING => Self::stored(Kind::String, Rule::String),
            tag::LIST => Self::stored(List, Rule::Strings),
            tag::LIST_ZIPLIST => Self::stored(List, Rule::Ziplist),
            tag::LIST_OF_ZIPLISTS => Self::stored(List, Rule::Ziplists),
            tag::LIST_OF_NODES => Self::stored(List, Rule::Nodes),
            tag::HASH => Self::stored(Hash, Rule::Pairs),
            tag::HASH_ZIPMAP => Self::stored(Hash, Rule::Zipmap),
            tag::HASH_ZIPLIST => Self::stored(Hash, Rule::Ziplist),
            tag::HASH_LISTPACK => Self::stored(Hash, Rule::Listpack),
            tag::NAMES_AND_LISTPACK => Self::split_hash(Names::Inline, Rule::Listpack),
            tag::NAMES_AND_VALUES => Self::split_hash(Names::Inline, Rule::String),
            tag::TEMPLATE_LISTPACK => Self::split_hash(Names::InTemplate, Rule::Listpack),
            tag::TEMPLATE_VALUES => Self::split_hash(Names::InTemplate, Rule::String),
            tag::SET => Self::stored(Set, Rule::Strings),
            tag::SET_INTSET => Self::stored(Set, Rule::Intset),
            tag::SET_LISTPACK => Self::stored(Set, Rule::Listpack),
            tag::SORTED_SET_TEXT => Self::stored(SortedSet, Rule::TextScores),
            tag::SORTED_SET => Self::stored(SortedSet, Rule::BinaryScores),
            tag::SORTED_SET_ZIPLIST => Self::stored(SortedSet, Rule::Ziplist),
            tag::SORTED_SET_LISTPACK => Self::stored(SortedSet, Rule::Listpack),
            tag::MODULE_OPAQUE => Self::foreign(Module, Rule::OpaqueModule),
            tag::MODULE => Self::foreign(Module, Rule::Module),
            tag::STREAM_1 => Self::foreign(Stream, Rule::Stream1),
            tag::STREAM_2 => Self::foreign(Stream, Rule::Stream2),
            tag::STREAM_3 => Self::foreign(Stream, Rule::Stream3),
            tag::STREAM_4 => Self::foreign(Stream, Rule::Stream4),
            tag::STREAM_5 => Self::foreign(Stream, Rule::Stream5),
            tag::ARRAY => Self::foreign(Unsupported::Array, Rule::Array),
            tag::EXPIRING_HASH_EARLY => Self::foreign(FieldExpiry, Rule::EarlyExpiringHash),
            tag::EXPIRING_LISTPACK_EARLY => Self::foreign(FieldExpiry, Rule::String),
            tag::EXPIRING_HASH => Self::foreign(FieldExpiry, Rule::ExpiringHash),
            tag::EXPIRING_LISTPACK => Self::foreign(FieldExpiry, Rule::ExpiringListpack),
            _ => return None,
        })
    }

    /// The kind to load the value as, or what it is if that is not one of `K`.
    pub(super) fn kind<K: Kinds>(self) -> Result<Kind, Unsupported> {
        Err(match self.content {
            Content::Stored(kind) if K::includes(kind) => return Ok(kind),
            Content::Stored(Kind::String) => Unsupported::String,
            Content::Stored(Kind::List) => Unsupported::List,
            Content::Stored(Kind::Hash) => Unsupported::Hash,
            Content::Stored(Kind::Set) => Unsupported::Set,
            Content::Stored(_) => Unsupported::SortedSet,
            Content::Foreign(what) => what,
        })
    }

    /// Whether the elements come in twos: a field and a value, or a member and a score.
    pub(super) fn has_pairs(self) -> bool {
        matches!(self.content, Content::Stored(Kind::Hash | Kind::SortedSet))
    }
}

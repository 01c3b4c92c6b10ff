//! What each type byte means.

use redlet_object::Kind;
use redlet_object::kinds::Kinds;

use super::grammar::Rule;
use crate::Unsupported;
use crate::format::{tag, version};

/// What a value is, and how it is laid out.
#[derive(Clone, Copy)]
pub(super) struct Type {
    /// What it is reported as, if it is not loaded.
    content: Unsupported,
    pub(super) names: Names,
    /// If the names are apart, this is a listpack of the values, or the layout of one value.
    pub(super) rule: Rule,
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
        Self::new(Unsupported::ModuleData, rule)
    }

    pub(super) const fn new(content: Unsupported, rule: Rule) -> Self {
        Self { content, names: Names::NotApart, rule }
    }

    const fn split_hash(names: Names, rule: Rule) -> Self {
        Self { content: Unsupported::Hash, names, rule }
    }

    /// Any known type loads under any version, because some tools write new types in old files.
    /// `version` only tells Valkey's types from Redis's, which differ from 22 on.
    pub(super) fn of(byte: u8, version: u16) -> Option<Self> {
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
                Some(Self::new(Unsupported::FieldExpiry, Rule::ValkeyExpiringHash))
            }
            _ => None,
        }
    }

    /// This is only run by the compiler, since a table takes less flash.
    const fn of_redis(byte: u8) -> Option<Self> {
        use Unsupported::{FieldExpiry, Hash, List, Module, Set, SortedSet, Stream};
        Some(match byte {
            tag::STRING => Self::new(Unsupported::String, Rule::String),
            tag::LIST => Self::new(List, Rule::Strings),
            tag::LIST_ZIPLIST => Self::new(List, Rule::Ziplist),
            tag::LIST_OF_ZIPLISTS => Self::new(List, Rule::Ziplists),
            tag::LIST_OF_NODES => Self::new(List, Rule::Nodes),
            tag::HASH => Self::new(Hash, Rule::Pairs),
            tag::HASH_ZIPMAP => Self::new(Hash, Rule::Zipmap),
            tag::HASH_ZIPLIST => Self::new(Hash, Rule::Ziplist),
            tag::HASH_LISTPACK => Self::new(Hash, Rule::Listpack),
            tag::NAMES_AND_LISTPACK => Self::split_hash(Names::Inline, Rule::Listpack),
            tag::NAMES_AND_VALUES => Self::split_hash(Names::Inline, Rule::String),
            tag::TEMPLATE_LISTPACK => Self::split_hash(Names::InTemplate, Rule::Listpack),
            tag::TEMPLATE_VALUES => Self::split_hash(Names::InTemplate, Rule::String),
            tag::SET => Self::new(Set, Rule::Strings),
            tag::SET_INTSET => Self::new(Set, Rule::Intset),
            tag::SET_LISTPACK => Self::new(Set, Rule::Listpack),
            tag::SORTED_SET_TEXT => Self::new(SortedSet, Rule::TextScores),
            tag::SORTED_SET => Self::new(SortedSet, Rule::BinaryScores),
            tag::SORTED_SET_ZIPLIST => Self::new(SortedSet, Rule::Ziplist),
            tag::SORTED_SET_LISTPACK => Self::new(SortedSet, Rule::Listpack),
            tag::MODULE_OPAQUE => Self::new(Module, Rule::OpaqueModule),
            tag::MODULE => Self::new(Module, Rule::Module),
            tag::STREAM_1 => Self::new(Stream, Rule::Stream1),
            tag::STREAM_2 => Self::new(Stream, Rule::Stream2),
            tag::STREAM_3 => Self::new(Stream, Rule::Stream3),
            tag::STREAM_4 => Self::new(Stream, Rule::Stream4),
            tag::STREAM_5 => Self::new(Stream, Rule::Stream5),
            tag::ARRAY => Self::new(Unsupported::Array, Rule::Array),
            tag::EXPIRING_HASH_EARLY => Self::new(FieldExpiry, Rule::EarlyExpiringHash),
            tag::EXPIRING_LISTPACK_EARLY => Self::new(FieldExpiry, Rule::String),
            tag::EXPIRING_HASH => Self::new(FieldExpiry, Rule::ExpiringHash),
            tag::EXPIRING_LISTPACK => Self::new(FieldExpiry, Rule::ExpiringListpack),
            _ => return None,
        })
    }

    /// The kind to load the value as, or what it is if that is not one of `K`.
    pub(super) fn kind<K: Kinds>(self) -> Result<Kind, Unsupported> {
        let kind = match self.content {
            Unsupported::String => Kind::String,
            Unsupported::List => Kind::List,
            Unsupported::Hash => Kind::Hash,
            Unsupported::Set => Kind::Set,
            Unsupported::SortedSet => Kind::SortedSet,
            foreign => return Err(foreign),
        };
        if K::includes(kind) { Ok(kind) } else { Err(self.content) }
    }

    /// Whether the elements come in twos: a field and a value, or a member and a score.
    pub(super) fn has_pairs(self) -> bool {
        matches!(self.content, Unsupported::Hash | Unsupported::SortedSet)
    }
}

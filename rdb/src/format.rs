//! The constants and helpers that the reader and the writer share.

/// A key's usage statistic in a file, which an LRU or LFU policy restores when it loads the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Access {
    /// The seconds since it was last used.
    #[doc(alias = "LRU")]
    Idle(u32),
    /// Redis's logarithmic count of uses.
    #[doc(alias = "LFU")]
    Frequency(u8),
}

/// Copies as many bytes as fit, and returns how many.
pub(crate) fn copy(from: &[u8], to: &mut [u8]) -> usize {
    let from = from.get(..to.len()).unwrap_or(from);
    redlet_base::bytes::copy(to, from);
    from.len()
}

pub(crate) mod version {
    /// The first version whose files end in a checksum.
    pub(crate) const CHECKSUMS: u16 = 5;
    /// Redis 5 to 6.2.
    pub(crate) const ZIPLISTS: u16 = 9;
    /// Redis 7.2, the first with listpack sets.
    pub(crate) const LISTPACKS: u16 = 11;
    /// Valkey 9, which leaves the lower numbers to Redis.
    pub(crate) const VALKEY: u16 = 80;
    /// The first number that does not fit the three digits of Valkey's header.
    pub(crate) const LIMIT: u16 = 1000;
}

/// The type byte that precedes a value.
pub(crate) mod tag {
    pub(crate) const STRING: u8 = 0;
    pub(crate) const LIST: u8 = 1;
    pub(crate) const SET: u8 = 2;
    pub(crate) const SORTED_SET_TEXT: u8 = 3;
    pub(crate) const HASH: u8 = 4;
    pub(crate) const SORTED_SET: u8 = 5;
    pub(crate) const MODULE_OPAQUE: u8 = 6;
    pub(crate) const MODULE: u8 = 7;
    pub(crate) const HASH_ZIPMAP: u8 = 9;
    pub(crate) const LIST_ZIPLIST: u8 = 10;
    pub(crate) const SET_INTSET: u8 = 11;
    pub(crate) const SORTED_SET_ZIPLIST: u8 = 12;
    pub(crate) const HASH_ZIPLIST: u8 = 13;
    pub(crate) const LIST_OF_ZIPLISTS: u8 = 14;
    pub(crate) const STREAM_1: u8 = 15;
    pub(crate) const HASH_LISTPACK: u8 = 16;
    pub(crate) const SORTED_SET_LISTPACK: u8 = 17;
    pub(crate) const LIST_OF_NODES: u8 = 18;
    pub(crate) const STREAM_2: u8 = 19;
    pub(crate) const SET_LISTPACK: u8 = 20;
    pub(crate) const STREAM_3: u8 = 21;
    /// Laid out one way by Valkey, and another by the release candidates of Redis 7.4.
    pub(crate) const EXPIRING_HASH_EARLY: u8 = 22;
    pub(crate) const EXPIRING_LISTPACK_EARLY: u8 = 23;
    pub(crate) const EXPIRING_HASH: u8 = 24;
    pub(crate) const EXPIRING_LISTPACK: u8 = 25;
    pub(crate) const STREAM_4: u8 = 26;
    pub(crate) const STREAM_5: u8 = 27;
    pub(crate) const ARRAY: u8 = 28;
    /// This and the next three are hashes whose field names are stored apart from their values:
    /// just before them, or in a template.
    pub(crate) const NAMES_AND_LISTPACK: u8 = 29;
    pub(crate) const TEMPLATE_LISTPACK: u8 = 30;
    pub(crate) const NAMES_AND_VALUES: u8 = 31;
    pub(crate) const TEMPLATE_VALUES: u8 = 32;
}

/// The byte that starts each part of a file that is not a key.
pub(crate) mod opcode {
    /// Only Redis Enterprise writes this and the next.
    pub(crate) const RAM_RECENCY: u8 = 0x6b;
    pub(crate) const SLOT_NUMBER: u8 = 0x79;
    pub(crate) const TEMPLATE: u8 = 0xf2;
    /// Redis's meaning of this byte.
    pub(crate) const KEY_NOTES: u8 = 0xf3;
    /// Valkey's meaning of it.
    pub(crate) const SLOT_IMPORT: u8 = 0xf3;
    pub(crate) const SLOT_INFO: u8 = 0xf4;
    pub(crate) const FUNCTION: u8 = 0xf5;
    pub(crate) const FUNCTION_EARLY: u8 = 0xf6;
    pub(crate) const MODULE_DATA: u8 = 0xf7;
    pub(crate) const IDLE: u8 = 0xf8;
    pub(crate) const FREQUENCY: u8 = 0xf9;
    pub(crate) const AUX: u8 = 0xfa;
    pub(crate) const SIZE_HINT: u8 = 0xfb;
    pub(crate) const DEADLINE_MS: u8 = 0xfc;
    pub(crate) const DEADLINE_S: u8 = 0xfd;
    pub(crate) const DATABASE: u8 = 0xfe;
    pub(crate) const END: u8 = 0xff;
}

/// The first byte of a length, or of a string that is stored as an integer or compressed. A length
/// below 64 is a single byte with no prefix.
pub(crate) mod prefix {
    pub(crate) const LENGTH_14: u8 = 0x40;
    pub(crate) const LENGTH_32: u8 = 0x80;
    pub(crate) const LENGTH_64: u8 = 0x81;
    pub(crate) const INT_8: u8 = 0xc0;
    pub(crate) const INT_16: u8 = 0xc1;
    pub(crate) const INT_32: u8 = 0xc2;
    pub(crate) const LZF: u8 = 0xc3;
}

/// Marks a node of [`tag::LIST_OF_NODES`] as a listpack, and not a single element.
pub(crate) const PACKED_NODE: usize = 2;

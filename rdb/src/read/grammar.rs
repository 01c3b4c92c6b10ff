//! How each value and each piece of metadata is laid out.
//!
//! The layouts are data and not code, so that a position in one is a few bytes that can be kept.

use super::packed::Format;

const TIME: u8 = 8;
const STREAM_ID: u8 = 16;

/// What a layout has at one place.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// A string that is one element.
    Text,
    /// A string that holds many elements.
    Block(Format),
    /// A length byte and a score's text.
    TextScore,
    /// A double.
    BinaryScore,
    /// So many numbers.
    Numbers(u8),
    /// So many bare bytes.
    Bytes(u8),
    /// A count, and the rule that many times.
    Many(Rule),
    /// A number, and the part of the rule that has it as its index.
    Choice(Rule),
    /// The same again and again, until the number is 0.
    Choices(Rule),
    /// A number, and a string unless that is 0.
    OptionalText,
    /// A count that is not 0, a [`Rule::InsertPosition`], and that many elements.
    ArrayElements,
    /// Only the module that wrote this knows where it ends.
    Opaque,
    /// A choice that has no meaning.
    Unknown,
}

/// Declares [`Rule`], and the parts of each of its variants.
macro_rules! rules {
    ($($name:ident => $parts:expr,)*) => {
        /// A layout. The `Early` ones are those that only Redis's release candidates wrote.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Rule {
            $($name,)*
        }

        const LAYOUTS: &[&[Part]] = {
            use Part::{BinaryScore, Block, Bytes, Choice, Choices, Many, Numbers, Text, TextScore};
            use Rule::*;
            &[$(&$parts,)*]
        };
    };
}

rules! {
    Nothing => [],
    String => [Text],
    Strings => [Many(String)],
    Pair => [Text, Text],
    Pairs => [Many(Pair)],
    TextScored => [Text, TextScore],
    TextScores => [Many(TextScored)],
    BinaryScored => [Text, BinaryScore],
    BinaryScores => [Many(BinaryScored)],
    Zipmap => [Block(Format::Zipmap)],
    Ziplist => [Block(Format::Ziplist)],
    Ziplists => [Many(Ziplist)],
    Listpack => [Block(Format::Listpack)],
    Intset => [Block(Format::Intset)],
    Node => [Choice(NodeKind)],
    NodeKind => [Part::Unknown, Text, Block(Format::Listpack)],
    Nodes => [Many(Node)],

    // Redis puts a deadline before each field and value, and Valkey one after. The time
    // that starts a hash is the nearest deadline of any field.
    ExpiringField => [Numbers(1), Text, Text],
    ExpiringHash => [Bytes(TIME), Many(ExpiringField)],
    EarlyExpiringHash => [Many(ExpiringField)],
    ExpiringListpack => [Bytes(TIME), Text],
    ValkeyExpiringField => [Text, Text, Bytes(TIME)],
    ValkeyExpiringHash => [Many(ValkeyExpiringField)],

    // Nodes of an id and a listpack, the length and the last id, and the groups. Version 2
    // adds two ids and a count of adds, and version 4 the record of idempotent adds.
    Stream1 => [Many(Pair), Numbers(3), Many(Group1)],
    Stream2 => [Many(Pair), Numbers(8), Many(Group2)],
    Stream3 => [Many(Pair), Numbers(8), Many(Group3)],
    Stream4 => [Many(Pair), Numbers(8), Many(Group3), Numbers(2), Many(Producer), Numbers(2)],
    Stream5 => [Many(Pair), Numbers(8), Many(Group5), Numbers(2), Many(Producer), Numbers(2)],
    // A name and the last id. Version 2 adds a count of reads, and version 5 the entries
    // that were handed back.
    Group1 => [Text, Numbers(2), Many(PendingEntry), Many(Consumer1)],
    Group2 => [Text, Numbers(3), Many(PendingEntry), Many(Consumer1)],
    Group3 => [Text, Numbers(3), Many(PendingEntry), Many(Consumer3)],
    Group5 => [Text, Numbers(3), Many(PendingEntry), Many(Consumer3), Many(StreamId)],
    // A name, when it was seen and, from version 3, when it was active.
    Consumer1 => [Text, Bytes(TIME), Many(StreamId)],
    Consumer3 => [Text, Bytes(2 * TIME), Many(StreamId)],
    PendingEntry => [Bytes(STREAM_ID + TIME), Numbers(1)],
    StreamId => [Bytes(STREAM_ID)],
    Producer => [Text, Many(Message)],
    // A token, and the id of its entry.
    Message => [Text, Numbers(2)],

    Array => [Part::ArrayElements],
    InsertPosition => [Numbers(0), Numbers(1)],
    ArrayElement => [Numbers(1), Choice(ArrayValue)],
    // A long text, an integer, a double, or a short text.
    ArrayValue => [Text, Bytes(8), Bytes(8), Text],
    Module => [Numbers(1), Choices(ModuleField)],
    // The end mark, a signed or an unsigned integer, a float, a double, or a string.
    ModuleField => [Numbers(0), Numbers(1), Numbers(1), Bytes(4), Bytes(8), Text],
    OpaqueModule => [Part::Opaque],
    // A name, an engine, a description and the code.
    EarlyFunction => [Text, Text, Part::OptionalText, Text],

    OneNumber => [Numbers(1)],
    TwoNumbers => [Numbers(2)],
    ThreeNumbers => [Numbers(3)],
    KeyNote => [Bytes(4), Choices(ModuleField)],
    KeyNotes => [Many(KeyNote)],
    // The job's name, and ranges of slots.
    SlotImport => [Text, Many(TwoNumbers)],
}

/// Where each rule starts in [`PARTS`], and then where the last one ends.
const STARTS: [u8; LAYOUTS.len() + 1] = {
    let (mut starts, mut rule) = ([0; _], 0);
    while rule < LAYOUTS.len() {
        (starts[rule + 1], rule) = (starts[rule] + LAYOUTS[rule].len() as u8, rule + 1);
    }
    starts
};

/// The layouts end to end, which takes less flash than a slice for each.
const PARTS: [Part; STARTS[LAYOUTS.len()] as usize] = {
    let (mut parts, mut rule) = ([Part::Text; _], 0);
    while rule < LAYOUTS.len() {
        let (_, rest) = parts.split_at_mut(STARTS[rule] as usize);
        rest.split_at_mut(LAYOUTS[rule].len()).0.copy_from_slice(LAYOUTS[rule]);
        rule += 1;
    }
    parts
};

impl Rule {
    /// The part at `index`, or `None` past the last one.
    #[inline(never)]
    pub(super) fn part(self, index: u8) -> Option<Part> {
        let at = usize::from(STARTS[self as usize]) + usize::from(index);
        PARTS.get(at).copied().filter(|_| at < STARTS[self as usize + 1].into())
    }
}

//! Records, each of which is one effect on the keyspace.

use redlet_keyspace::Value;

/// A first number below this is in the record's first byte, beside the operation.
pub(crate) const SHORT: u8 = 15;

/// What a record does. All but `Time` select a key, or apply to the key that is selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// Nothing. It fills the end of a frame.
    Pad,
    /// The time of the commit: nothing, and milliseconds.
    Time,
    /// Selects a key. If it is absent, changes to it are ignored.
    Select,
    /// Removes and selects a key, which the next element creates.
    New,
    /// `New` and a string: the key, and the value.
    Set,
    /// Whether there is a deadline, and its time.
    Deadline,
    PushFront,
    PushBack,
    /// How many elements go from the front, and from the back.
    Trim,
    /// An element of a list, and its index.
    Replace,
    /// A field of a hash, and its value.
    Field,
    /// A member of a set.
    Member,
    /// A member of a sorted set, and the bits of its score with their bytes reversed.
    Score,
    /// Removes a field or a member.
    Remove,
}

impl Op {
    pub(crate) fn decode(code: u8) -> Option<Self> {
        use Op::*;
        const ALL: [Op; 14] = [
            Pad, Time, Select, New, Set, Deadline, PushFront, PushBack, Trim, Replace, Field,
            Member, Score, Remove,
        ];
        ALL.get(usize::from(code)).copied()
    }

    /// For each of its one or two parts, whether that is a text.
    pub(crate) fn parts(self) -> (bool, Option<bool>) {
        use Op::*;
        match self {
            Pad => (false, None),
            Time | Deadline | Trim => (false, Some(false)),
            Select | New | PushFront | PushBack | Member | Remove => (true, None),
            Replace | Score => (true, Some(false)),
            Set | Field => (true, Some(true)),
        }
    }
}

/// A number, or a text, which is written as its length and its bytes.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Number(u64),
    Text(Value<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) op: Op,
    pub(crate) first: Part<'a>,
    pub(crate) second: Option<Part<'a>>,
}

impl<'a> Record<'a> {
    pub(crate) fn numbers(op: Op, first: usize, second: u64) -> Self {
        Self { op, first: Part::Number(first as u64), second: Some(Part::Number(second)) }
    }

    pub(crate) fn text(op: Op, text: Value<'a>) -> Self {
        Self { op, first: Part::Text(text), second: None }
    }

    pub(crate) fn and(self, second: Part<'a>) -> Self {
        Self { second: Some(second), ..self }
    }

    pub(crate) fn score(member: Value<'a>, score: f64) -> Self {
        // A round number ends in zero bytes, which then take no space.
        Self::text(Op::Score, member).and(Part::Number(score.to_bits().swap_bytes()))
    }

    #[inline(never)]
    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        self.encode(&mut |bytes| size += bytes.len());
        size
    }

    /// Gives `emit` the record's bytes, in pieces.
    #[inline(never)]
    pub(crate) fn encode(&self, emit: &mut dyn FnMut(&[u8])) {
        self.first.encode(Some(self.op), emit);
        if let Some(second) = &self.second {
            second.encode(None, emit);
        }
    }
}

impl Part<'_> {
    #[inline(never)]
    fn encode(&self, op: Option<Op>, emit: &mut dyn FnMut(&[u8])) {
        let text = if let Self::Text(value) = *self { value } else { Value::default() }.text();
        let mut number = if let Self::Number(number) = *self { number } else { text.len() as u64 };
        if let Some(op) = op {
            emit(&[(op as u8) << 4 | number.min(SHORT.into()) as u8]);
        }
        if op.is_none() || number >= SHORT.into() {
            while number >= 0x80 {
                emit(&[number as u8 | 0x80]);
                number >>= 7;
            }
            emit(&[number as u8]);
        }
        emit(&text);
    }
}

//! Elements at the edges of the formats. They sit in flash, so a model needs no heap.

use fastrand::Rng;
use redlet_object::Value::{self, Bytes, Int};

/// How many of [`ELEMENTS`] come first and are integers, one of each width.
pub const INTEGERS: usize = 12;

/// No two are equal.
pub const ELEMENTS: [Value; 24] = [
    Int(0),
    Int(13),
    Int(-1),
    Int(127),
    Int(-4096),
    Int(32_767),
    Int(70_000),
    Int(-8_388_609),
    Int(1 << 31),
    Int(-(1 << 40)),
    Int(i64::MAX),
    Int(i64::MIN),
    Bytes(b"42"),
    Bytes(b""),
    Bytes(b"007"),
    Bytes(b"-0"),
    Bytes(b"\0\xff"),
    Bytes(b"sensor"),
    Bytes(b"9223372036854775808"),
    Bytes(&[b'a'; 45]),
    Bytes(&[b'b'; 64]),
    Bytes(&[b'c'; 127]),
    Bytes(&[b'd'; 250]),
    Bytes(&[b'e'; 254]),
];

/// The elements for one round: a few integers, all of them, short text too, or everything.
pub fn for_round(rng: &mut Rng) -> &'static [Value<'static>] {
    &ELEMENTS[..pick(rng, &[6, INTEGERS, 20, ELEMENTS.len()])]
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

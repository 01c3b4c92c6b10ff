//! The workloads, their data, and the right answers.

use core::fmt::{self, Write};

use heapless::{String, Vec};
use redlet_object::Value;

use crate::MEMBER;

/// The members of the largest sorted set.
const MOST: usize = 1000;

/// One element. Each type of container takes the parts that it stores.
pub struct Element {
    pub index: usize,
    pub integer: i64,
    pub score: f64,
    key: String<24>,
    value: String<60>,
}

impl Element {
    #[inline]
    pub fn key(&self) -> &[u8] {
        self.key.as_bytes()
    }

    #[inline]
    pub fn value(&self) -> &[u8] {
        self.value.as_bytes()
    }
}

/// What a workload fills, which decides what `get` must answer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// Values, found by key or by index.
    Values,
    Set,
    SortedSet,
}

/// How a workload departs from the usual one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Variant {
    Usual,
    MixedLengths,
    EqualScores,
    Churn,
    Tlsf,
}

/// What is done to a container, and with which data.
#[derive(Clone, Copy)]
pub struct Workload {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) len: usize,
    pub(crate) variant: Variant,
}

macro_rules! workloads {
    ($($constant:ident = $name:literal, $kind:ident, $len:literal, $variant:ident;)*) => {$(
        pub const $constant: Workload =
            Workload { name: $name, kind: Kind::$kind, len: $len, variant: Variant::$variant };
    )*};
}

workloads! {
    HASH_32 = "hash-32", Values, 32, Usual;
    HASH_32_CLASSIC = "hash-32-classic", Values, 32, Usual;
    HASH_1000 = "hash-1000", Values, 1000, Usual;
    HASH_10000 = "hash-10000", Values, 10_000, Usual;
    DICT_10000 = "dict-10000", Values, 10_000, Usual;
    MIXED_100 = "mixed-100", Values, 100, MixedLengths;
    MIXED_1000 = "mixed-1000", Values, 1000, MixedLengths;
    CHURN_10000 = "churn-10000", Values, 10_000, Churn;
    TLSF_HASH_1000 = "tlsf-hash-1000", Values, 1000, Tlsf;
    KEYS_1000 = "keys-1000", Values, 1000, Usual;

    SET_1000 = "set-1000", Set, 1000, Usual;
    INTSET_500 = "intset-500", Set, 500, Usual;

    ZSET_32 = "zset-32", SortedSet, 32, Usual;
    ZSET_1000 = "zset-1000", SortedSet, 1000, Usual;
    ZSET_EQUAL_1000 = "zset-equal-1000", SortedSet, 1000, EqualScores;
    ZSET_CHURN_1000 = "zset-churn-1000", SortedSet, 1000, Churn;
    TLSF_ZSET_1000 = "tlsf-zset-1000", SortedSet, 1000, Tlsf;

    LIST_1000 = "list-1000", Values, 1000, Usual;
}

pub const HASHES: &[Workload] =
    &[HASH_32, HASH_1000, HASH_10000, MIXED_100, MIXED_1000, CHURN_10000, TLSF_HASH_1000];
pub const SORTED_SETS: &[Workload] =
    &[ZSET_32, ZSET_1000, ZSET_EQUAL_1000, ZSET_CHURN_1000, TLSF_ZSET_1000];

impl Workload {
    /// The elements that fill the container, in order.
    pub(crate) fn elements(self) -> impl Iterator<Item = Element> {
        (0..self.len).map(move |index| self.element(index))
    }

    /// The half of the elements that churn removes.
    pub(crate) fn churned(self) -> impl Iterator<Item = Element> {
        self.elements().filter(is_churned)
    }

    /// What churn adds in place of `old`.
    pub(crate) fn successor(self, old: Element) -> Element {
        let prefix = if self.kind == Kind::SortedSet { "sensor-new" } else { "new" };
        let key = text(format_args!("{prefix}:{:05}", old.integer));
        Element { key, value: text(format_args!("val-{:08}", old.index)), ..old }
    }

    /// The elements that are there at the end.
    pub(crate) fn survivors(self) -> impl Iterator<Item = Element> {
        self.elements().map(move |element| match self.variant {
            Variant::Churn if is_churned(&element) => self.successor(element),
            _ => element,
        })
    }

    fn element(self, index: usize) -> Element {
        let m = index * 7919 % 10007;
        let (key, value) = if self.variant == Variant::MixedLengths {
            let (padding, len) = (m % 22, 1 + m / 22 % 60);
            (text(format_args!("{index:03}{:k<padding$}", "")), text(format_args!("{:v<len$}", "")))
        } else if index.is_multiple_of(2) {
            (text(format_args!("dev:{m:05}")), text(format_args!("{}", m % 4096)))
        } else {
            (text(format_args!("dev:{m:05}")), text(format_args!("ok-{:03}", index % 1000)))
        };
        let score = if self.variant == Variant::EqualScores { 0 } else { index * 613 % 1009 };
        Element { index, integer: m as i64, score: score as f64, key, value }
    }
}

fn is_churned(element: &Element) -> bool {
    element.index * 31 % 64 < 32
}

fn text<const N: usize>(arguments: fmt::Arguments<'_>) -> String<N> {
    let mut text = String::new();
    text.write_fmt(arguments).expect("the text should fit");
    text
}

/// What `get` must answer at the end of a workload.
pub(crate) struct Answers {
    kind: Kind,
    /// The sorted [`place`]s of a sorted set's members.
    order: Vec<(u16, u8, u16), MOST>,
}

impl Answers {
    pub(crate) fn new(workload: Workload) -> Self {
        let mut order = Vec::new();
        if workload.kind == Kind::SortedSet {
            order.extend(workload.survivors().map(|element| place(&element)));
            order.sort_unstable();
        }
        Self { kind: workload.kind, order }
    }

    pub(crate) fn to<'a>(&self, element: &'a Element) -> Value<'a> {
        match self.kind {
            Kind::Values => element.value().into(),
            Kind::Set => MEMBER,
            Kind::SortedSet => {
                let wanted = place(element);
                Value::Int(self.order.partition_point(|other| *other < wanted) as i64)
            }
        }
    }
}

/// Orders as (score, member) does: a member's prefix shows in its first byte, and the rest is `m`.
fn place(element: &Element) -> (u16, u8, u16) {
    (element.score as u16, element.key()[0], element.integer as u16)
}

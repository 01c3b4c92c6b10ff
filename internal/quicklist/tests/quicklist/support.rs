use std::cell::Cell;

use redlet_base::{Quota, Value};
use redlet_listpack::{Listpack, ListpackFormat};
use redlet_quicklist::{End, Fill, LongList, Quicklist};

thread_local!(static LIMITS: Cell<(usize, usize)> = const { Cell::new((0, 0)) });

/// A rule whose limits each test sets for its own thread.
pub(crate) struct Rule<const MATCHES_REDIS: bool>;

pub(crate) type Redis = Rule<true>;
pub(crate) type Strict = Rule<false>;

impl<const MATCHES_REDIS: bool> Fill for Rule<MATCHES_REDIS> {
    type Format = ListpackFormat;

    const MATCHES_REDIS: bool = MATCHES_REDIS;

    fn max_entries() -> usize {
        LIMITS.get().0
    }

    fn max_bytes() -> usize {
        LIMITS.get().1
    }
}

pub(crate) fn set_limits(entries: usize, bytes: usize) {
    LIMITS.set((entries, bytes));
}

pub(crate) fn list_of<'v, R: Fill<Format = ListpackFormat>>(
    values: impl IntoIterator<Item: Into<Value<'v>>>,
) -> Quicklist<R> {
    let mut list = Quicklist::copy_of(&Listpack::new()).unwrap();
    for value in values {
        list.push(End::Back, value.into(), Quota::UNLIMITED).unwrap();
    }
    list
}

pub(crate) fn node_lens<R: Fill>(list: &Quicklist<R>) -> Vec<usize> {
    list.nodes().map(|node| node.len()).collect()
}

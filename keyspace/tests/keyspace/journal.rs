//! What the journal says of each kind of write. `redlet-flash` tests it against a model.

use std::panic::{AssertUnwindSafe, catch_unwind};

use redlet_keyspace::{Change, End, Error, Expiry, Keyspace, List, Policy, Prng, Str};
use redlet_testkit::heap;

use crate::{filled, key, tighten};

fn journaled(bytes: usize) -> Keyspace {
    let mut keys = Keyspace::new();
    keys.set("text", "on").unwrap();
    for name in ["list", "other"] {
        keys.list_mut(name).unwrap().try_extend(0..10).unwrap();
    }
    keys.hash_mut("hash").unwrap().try_extend([("a", 1), ("b", 2)]).unwrap();
    keys.set_mut("set").unwrap().try_extend(["a", "b"]).unwrap();
    keys.sorted_set_mut("zset").unwrap().try_extend([("a", 1.0), ("b", 2.0), ("c", 3.0)]).unwrap();
    keys.start_journal(bytes).unwrap();
    keys
}

#[track_caller]
fn check<R>(write: impl FnOnce(&mut Keyspace) -> Result<R, Error>, expected: &[(&str, Change)]) {
    let mut keys = journaled(256);
    write(&mut keys).unwrap();
    assert_changes(&keys, expected);
}

#[track_caller]
fn assert_changes(keys: &Keyspace, expected: &[(&str, Change)]) {
    let journal = keys.journal().unwrap();
    let named = journal.changes().map(|(key, change)| (str::from_utf8(key).unwrap(), change));
    assert_eq!(Vec::from_iter(named), expected);
    assert!(journal.is_complete());
}

fn ends(popped: [usize; 2], pushed: [usize; 2]) -> Change<'static> {
    Change::Ends { popped, pushed }
}

#[test]
fn a_write_to_a_member_names_only_that() {
    let [a, b, c] = [b"a", b"b", b"c"].map(|member| Change::Member(member));
    check(|keys| keys.hash_mut("hash")?.insert("c", 3), &[("hash", c)]);
    check(|keys| keys.hash_mut("hash")?.increment("a", 3), &[("hash", a)]);
    check(|keys| Ok(keys.hash_mut("hash")?.try_extend([("c", 1), ("c", 2)])?), &[("hash", c)]);
    check(|keys| Ok(keys.hash_mut("hash")?.remove("b")), &[("hash", b)]);
    check(|keys| keys.set_mut("set").map(|mut set| set.retain(|m| m == "a")), &[("set", b)]);
    check(|keys| keys.move_member("set", "new", "a"), &[("new", Change::Whole), ("set", a)]);
    check(|keys| keys.sorted_set_mut("zset")?.increment("b", 1.0), &[("zset", b)]);
    check(|keys| Ok(keys.sorted_set_mut("zset")?.pop_max_with(|_, _| ())), &[("zset", c)]);
    check(
        |keys| Ok(keys.sorted_set_mut("zset")?.remove_range_by_score(..3.0)),
        &[("zset", a), ("zset", b)],
    );
    check(|keys| keys.set_expiry("hash", Expiry::After(5)), &[("hash", Change::Deadline)]);
}

#[test]
fn reads_and_writes_that_change_nothing_are_not_noted() {
    check(|keys| Ok(keys.get("list").is_some()), &[]);
    check(|keys| keys.set_mut("set")?.insert("a"), &[]);
    check(|keys| Ok(keys.hash_mut("hash")?.remove("c")), &[]);
    check(|keys| keys.list_mut("list").map(|mut list| list.trim(0, -1)), &[]);
}

#[test]
fn pushes_and_pops_are_summed() {
    check(|keys| keys.list_mut("list")?.push_back_bounded(1, 8), &[("list", ends([3, 0], [0, 1]))]);
    check(
        |keys| keys.move_element(("list", End::Back), ("other", End::Front), |_| ()),
        &[("list", ends([0, 1], [0, 0])), ("other", ends([0, 0], [1, 0]))],
    );
    let write = |keys: &mut Keyspace| {
        let mut list = keys.list_mut("list")?;
        list.set(4, "x")?;
        list.try_extend_front([1, 2, 3])?;
        list.trim(1, -3);
        list.pop_back()
    };
    check(write, &[("list", ends([0, 3], [2, 0])), ("list", Change::Element(6))]);
}

#[test]
fn any_other_write_names_the_whole_key() {
    let whole = |name| [(name, Change::Whole)];
    check(|keys| Ok(keys.list_mut("list")?.remove_with(List::pop_back)), &whole("list"));
    check(|keys| keys.hash_mut("hash")?.update(2, |hash| hash.insert("a", 5)), &whole("hash"));
    check(|keys| keys.string_mut("text")?.bytes_mut().map(drop), &whole("text"));
    check(|keys| keys.list_mut("list")?.push_back_bounded(1, 1), &whole("list"));
    check(|keys| keys.rename("set", "to"), &[("set", Change::Whole), ("to", Change::Whole)]);
    let empty = |keys: &mut Keyspace| {
        let mut set = keys.set_mut("set")?;
        Ok([(); 2].map(|()| set.pop_random_with(&mut Prng::new(1), |_| ())))
    };
    check(empty, &whole("set"));
}

#[test]
fn expiry_and_eviction_are_noted() {
    let mut keys = filled(Policy::AllKeysLru, 2);
    keys.start_journal(256).unwrap();
    keys.set_time(2_000_000);
    keys.sweep(9);
    keys.set_budget(Some(0));
    assert_changes(&keys, &[(&key(1), Change::Whole), (&key(0), Change::Whole)]);
}

#[test]
fn a_full_journal_grows_coarser_and_fails_no_write() {
    let mut keys = journaled(32);
    keys.set_mut("set").unwrap().try_extend(0..9).unwrap();
    assert_changes(&keys, &[("set", Change::Whole)]);

    heap::full(|| ["text", "list", "hash"].map(|name| keys.remove(name).unwrap()));
    assert!(!keys.journal().unwrap().is_complete());
    keys.clear_journal(7);
    assert!(keys.journal().unwrap().is_empty());
    assert_eq!(keys.journal().unwrap().tag(), 7);
}

#[test]
fn it_admits_what_it_cannot_describe() {
    let mut keys = journaled(256);
    keys.clear();
    assert!(!keys.journal().unwrap().is_complete());

    let mut keys = journaled(256);
    let pop = || keys.list_mut("list").unwrap().pop_front_with(|_| panic!("on purpose"));
    assert!(catch_unwind(AssertUnwindSafe(pop)).is_err());
    keys.list_mut("list").unwrap().push_back(1).unwrap();
    assert!(!keys.journal().unwrap().is_complete());
    assert!(keys.try_clone().unwrap().journal().is_none());
}

#[test]
fn stored_keys_heed_neither_the_time_nor_the_budget() {
    let mut keys = filled(Policy::AllKeysLru, 4);
    keys.set_time(100);
    tighten(&mut keys);
    for (name, deadline) in [("past", 5), ("future", 70)] {
        keys.put_stored(name.as_bytes(), Str::from(1).into(), Some(deadline)).unwrap();
    }
    assert_eq!((keys.len(), keys.iter().count()), (6, 4));
    assert_eq!(keys.peek_stored(b"past").unwrap().1, Some(5));

    keys.start_journal(64).unwrap();
    keys.rebase_deadlines(50);
    assert_eq!((keys.time(), keys.time_to_live("future")), (100, Some(20)));
    assert_eq!(keys.journal().unwrap().clock_shift(), 50);
    assert_changes(&keys, &[("past", Change::Whole)]);
    assert_eq!(keys.take_stored(b"future").unwrap().1, Some(120));
}

//! A panic in a caller's closure loses nothing, and leaves the counts true.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use redlet_keyspace::{Expiry, Keyspace, Policy};

use crate::filled;
use crate::model::Model;

/// Panics without printing.
fn fail<T>() -> T {
    resume_unwind(Box::new(()))
}

fn after_panic(call: impl FnOnce(&mut Keyspace)) -> Keyspace {
    let mut keys = filled(Policy::VolatileLru, 40);
    let list = keys.list_mut("list").unwrap();
    list.with_initial_expiry(Expiry::At(99)).try_extend(0..400).unwrap();
    catch_unwind(AssertUnwindSafe(|| call(&mut keys))).unwrap_err();
    keys
}

/// Removing every key brings each count to 0 only if it was true.
fn assert_counts_are_true(mut keys: Keyspace) {
    assert_eq!(keys.len(), keys.iter().count());
    keys.retain(|_, _| false);
    assert_eq!((keys.heap_bytes(), keys.volatile_len()), (0, 0));
}

#[test]
fn what_a_closure_did_before_it_panicked_is_counted() {
    let grown = after_panic(|keys| {
        let _ = keys
            .list_mut("list")
            .unwrap()
            .update(900, |list| list.push_back(&[1; 900]).map(|()| fail::<()>()));
    });
    assert_eq!(grown.peek("list").unwrap().len(), 401);
    assert_counts_are_true(grown);

    let emptied = after_panic(|keys| {
        keys.list_mut("list").unwrap().remove_with(|list| (list.clear(), fail::<()>()));
    });
    assert!(!emptied.contains_key("list"));
    assert_counts_are_true(emptied);
}

#[test]
fn an_element_or_a_key_whose_callback_panicked_stays() {
    let untouched = Model::of(&after_panic(|_| fail()));
    let calls: [fn(&mut Keyspace); 4] = [
        |keys| _ = keys.list_mut("list").unwrap().pop_front_with(|_| fail::<()>()),
        |keys| keys.list_mut("list").unwrap().retain(|element| element != 300 || fail()),
        |keys| keys.retain(|key, _| key != b"list" || fail()),
        |keys| {
            _ = keys.insert_with("list", Expiry::Never, 0, fail::<Result<redlet_keyspace::Str, _>>)
        },
    ];
    for call in calls {
        let keys = after_panic(call);
        assert_eq!(Model::of(&keys), untouched);
        assert_counts_are_true(keys);
    }
}

#[test]
fn keys_that_retain_removed_before_a_panic_are_uncounted() {
    let mut seen = 0..30;
    let keys = after_panic(|keys| keys.retain(|_, _| seen.next().map_or_else(fail, |_| false)));
    assert_eq!(keys.len(), 11);
    assert_counts_are_true(keys);
}

use std::sync::Mutex;

use redlet_dict::{BytesDict, DefaultHashBuilder, Dict, DictSet, KeyDict};

use crate::squares;

const _: () = {
    use redlet_dict::{bytes, keyed, map};

    const fn send_and_sync<T: Send + Sync>() {}

    send_and_sync::<(map::Entry<u8, u8>, keyed::Entry<u8>, bytes::IterMut)>();
    send_and_sync::<(keyed::IntoValues<u8>, keyed::ExtractIf<u8, ()>)>();
};

#[test]
fn containers_sit_in_statics_and_cross_threads() {
    static NAMES: Mutex<BytesDict> = Mutex::new(BytesDict::new());
    std::thread::spawn(|| NAMES.lock().unwrap().insert(7, "pump")).join().unwrap().unwrap();
    let names = std::mem::take(&mut *NAMES.lock().unwrap());
    assert_eq!(names.get("7"), Some(&b"pump"[..]));

    let mut dict = squares(0..4);
    std::thread::scope(|scope| {
        let entries = dict.iter_mut();
        scope.spawn(|| entries.for_each(|(_, value)| *value += 1));
    });
    assert_eq!(dict.values().sum::<u32>(), 1 + 2 + 5 + 10);
}

#[test]
fn debug_escapes_bytes() {
    let (mut bytes, mut keyed, mut set) = (BytesDict::new(), KeyDict::new(), DictSet::new());
    bytes.insert("a\n", b"\xff").unwrap();
    keyed.insert(-1, 'x').unwrap();
    set.insert(5).unwrap();
    let printed = format!("{bytes:?} {keyed:?} {set:?} {:?} {:?}", squares(3..4), set.iter());
    assert_eq!(printed, r#"{"a\n": "\xff"} {"-1": 'x'} {5} {3: 9} Iter { len: 1, .. }"#);
}

#[test]
fn equality_is_by_contents_whatever_the_seed() {
    let seeded = |seed, entries: &[(u8, u8)]| {
        let hasher = DefaultHashBuilder::with_seed(seed);
        let (mut bytes, mut keyed) = (BytesDict::with_hasher(hasher), KeyDict::with_hasher(hasher));
        let (mut dict, mut set) = (Dict::with_hasher(hasher), DictSet::with_hasher(hasher));
        let entries = || entries.iter().copied();
        bytes.try_extend(entries()).and(keyed.try_extend(entries())).unwrap();
        dict.try_extend(entries()).and(set.try_extend(entries())).unwrap();
        (bytes, keyed, dict, set)
    };
    let left = seeded(1, &[(1, 1), (2, 2)]);
    assert_eq!(left, seeded(2, &[(2, 2), (1, 1)]));
    for entries in [&[(1, 1), (2, 3)][..], &[(1, 1), (3, 2)], &[(1, 1), (2, 2), (3, 3)]] {
        let right = seeded(1, entries);
        assert!(left.0 != right.0 && left.1 != right.1 && left.2 != right.2 && left.3 != right.3);
    }
}

#[test]
fn iterators_know_their_length_and_stay_finished() {
    let dict = squares(0..40);
    let mut entries = dict.iter();
    entries.nth(9);
    assert_eq!((entries.len(), entries.clone().count(), entries.by_ref().count()), (30, 30, 30));
    assert_eq!((entries.next(), entries.next(), entries.len()), (None, None, 0));
}

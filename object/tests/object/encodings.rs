//! Each conversion at the default limits, from both sides.

use redlet_object::Encoding::{self, *};
use redlet_object::{Classic, Embedded, Hash, List, Modern, Profile, Set, SortedSet, Str};
use redlet_testkit::heap;

use crate::support::Tiny;

fn text(len: usize) -> Vec<u8> {
    vec![b'a'; len]
}

/// Adds elements 0, 1, 2… until the encoding changes, and gives the last count before that.
fn converts_after(mut add: impl FnMut(usize) -> Encoding) -> (usize, Encoding, Encoding) {
    let first = add(0);
    (1..).map(|n| (n, first, add(n))).find(|&(_, _, now)| now != first).unwrap()
}

fn collections_convert_at<P: Profile>(packed: Encoding, hash: usize, ints: usize, sorted: usize) {
    let (mut h, mut s, mut z) =
        (Hash::<P>::default(), Set::<P>::default(), SortedSet::<P>::default());
    let add_field = |n| h.insert(n as i64, 1).map(|_| h.encoding()).unwrap();
    assert_eq!(converts_after(add_field), (hash, packed, Hashtable));
    let add_integer = |n| s.insert(n as i64).map(|_| s.encoding()).unwrap();
    assert_eq!(converts_after(add_integer), (ints, Intset, Hashtable));
    let add_member = |n| z.insert(n as i64, 0.5).map(|_| z.encoding()).unwrap();
    assert_eq!(converts_after(add_member), (sorted, packed, Skiplist));

    h.retain(|_, _| false);
    assert_eq!(h.encoding(), Hashtable);
    h.clear();
    let lengthen_value = |len| h.insert("f", &text(len)).map(|_| h.encoding()).unwrap();
    assert_eq!(converts_after(lengthen_value), (65, packed, Hashtable));
    let long_member = |len| {
        z.clear();
        z.insert(&text(len), 1.0).map(|_| z.encoding()).unwrap()
    };
    assert_eq!(converts_after(long_member), (65, packed, Skiplist));
}

#[test]
fn hashes_sets_and_sorted_sets_convert_at_their_limits() {
    collections_convert_at::<Classic>(Ziplist, 512, 512, 128);
    collections_convert_at::<Modern>(Listpack, 512, 512, 128);
    collections_convert_at::<Embedded>(Listpack, 32, 128, 32);
}

/// Redis limits these by count and by the length of an element, and not by their total size.
fn largest_packed_values_stay_packed<P: Profile>(packed: Encoding) {
    let element = |number: usize| format!("{number:x<64}");
    let (mut hash, mut sorted) = (Hash::<P>::default(), SortedSet::<P>::default());
    (0..512).for_each(|number| assert!(hash.insert(&element(number), &text(64)).unwrap()));
    (0..128).for_each(|number| assert!(sorted.insert(&element(number), 0.1).unwrap()));
    assert_eq!((hash.encoding(), sorted.encoding()), (packed, packed));
}

#[test]
fn a_value_at_both_of_its_limits_stays_packed() {
    largest_packed_values_stay_packed::<Classic>(Ziplist);
    largest_packed_values_stay_packed::<Modern>(Listpack);

    let mut list = List::with_profile(Classic);
    (0..512).for_each(|_| list.push_back(&text(64)).unwrap());
    assert_eq!(list.encoding(), Ziplist);
}

fn a_set_of_text_converts_at<P: Profile>(members: usize) {
    let mut set = Set::<P>::default();
    let add_member = |n| set.insert(&format!("m{n}")).map(|_| set.encoding()).unwrap();
    assert_eq!(converts_after(add_member), (members, Listpack, Hashtable));
    let long_member = |len| {
        set.clear();
        set.insert(&text(len)).map(|_| set.encoding()).unwrap()
    };
    assert_eq!(converts_after(long_member), (65, Listpack, Hashtable));
}

#[test]
fn a_set_of_text_converts_at_its_limits_and_a_classic_one_is_never_packed() {
    a_set_of_text_converts_at::<Modern>(128);
    a_set_of_text_converts_at::<Embedded>(32);

    let mut classic = Set::with_profile(Classic);
    classic.insert("text").unwrap();
    assert_eq!(classic.encoding(), Hashtable);
}

#[test]
fn an_intset_that_gains_text_is_packed_only_below_128_members() {
    for (count, expected) in [(127, Listpack), (128, Hashtable)] {
        let mut set = Set::with_profile(Modern);
        set.try_extend(0..count).unwrap();
        set.insert("text").unwrap();
        assert_eq!(set.encoding(), expected);
    }
}

#[test]
fn more_arguments_than_the_limit_convert_even_if_they_repeat() {
    let (mut modern, mut classic) =
        (SortedSet::with_profile(Modern), SortedSet::with_profile(Classic));
    modern.try_extend([("same", 1.0); 129]).unwrap();
    classic.try_extend([("same", 1.0); 129]).unwrap();
    assert_eq!((modern.encoding(), classic.encoding()), (Skiplist, Ziplist));

    let (mut set, mut hash) = (Set::with_profile(Modern), Hash::with_profile(Modern));
    set.try_extend(["same"; 129]).unwrap();
    hash.try_extend([("same", 1); 513]).unwrap();
    assert_eq!((set.encoding(), hash.encoding()), (Hashtable, Hashtable));
}

#[test]
fn a_modern_list_converts_at_8_kib_and_back_at_half() {
    // An empty listpack is 7 bytes, and a new element counts for its raw length.
    for (len, expected) in [(8185, Listpack), (8186, Quicklist)] {
        let mut list = List::with_profile(Modern);
        list.push_back(&text(len)).unwrap();
        assert_eq!(list.encoding(), expected);
    }
    // Each of these entries is 12 bytes, so 340 of them are the most within 4,096.
    let mut list = List::with_profile(Modern);
    list.try_extend(["0123456789"; 1000]).unwrap();
    list.trim(0, 340);
    assert_eq!(list.encoding(), Quicklist);
    list.trim(0, 339);
    assert_eq!(list.encoding(), Listpack);
}

#[test]
fn an_embedded_list_converts_at_512_bytes() {
    let first_element = |len| {
        let mut list = List::new();
        list.push_back(&text(len)).map(|()| list.encoding()).unwrap()
    };
    let (len, from, to) = converts_after(first_element);
    // An empty listpack is 7 bytes, and a long string's entry adds 4 to its text.
    assert_eq!((7 + 4 + len - 1, from, to), (512, Listpack, Quicklist));
}

#[test]
fn a_classic_list_converts_at_its_limits_and_stays_linked_when_nearly_empty() {
    let mut list = List::with_profile(Classic);
    let push = |n| list.push_back(n as i64).map(|()| list.encoding()).unwrap();
    assert_eq!(converts_after(push), (512, Ziplist, Linkedlist));
    list.trim(0, 0);
    assert_eq!(list.encoding(), Linkedlist);
    list.clear();
    list.push_back(0).unwrap();
    let lengthen = |len| list.set(0, &text(len)).map(|()| list.encoding()).unwrap();
    assert_eq!(converts_after(lengthen), (65, Ziplist, Linkedlist));
}

#[test]
fn a_ziplist_takes_no_element_whose_entry_has_254_bytes() {
    // With its two length fields, an element of 251 bytes makes the next entry's prevlen wide.
    // The profile's own limits are 255.
    let (mut hash, mut set) = (Hash::<Tiny<Classic>>::default(), SortedSet::default());
    let lengthen_value = |len| hash.insert("f", &text(len)).map(|_| hash.encoding()).unwrap();
    assert_eq!(converts_after(lengthen_value), (251, Ziplist, Hashtable));
    let long_member = |len| {
        set = SortedSet::<Tiny<Classic>>::default();
        set.insert(&text(len), 1.0).map(|_| set.encoding()).unwrap()
    };
    assert_eq!(converts_after(long_member), (251, Ziplist, Skiplist));
}

#[test]
fn an_embedded_hash_never_packs_more_than_1_kib() {
    let mut hash = Hash::new();
    let ((), usage) = heap::measure(|| (0..32).for_each(|n| _ = hash.insert(n, &[b'v'; 64])));
    assert_eq!((hash.len(), hash.encoding()), (32, Hashtable));
    // A block grows by an eighth, and has a prefix of four bytes.
    assert!(usage.largest <= 1024 * 9 / 8 + 4);
}

#[test]
fn strings_take_the_encoding_that_redis_gives() {
    let encoding_of = |text: &[u8]| Str::try_from_value(text).unwrap().encoding();
    assert_eq!(converts_after(|len| encoding_of(&text(len))), (45, Embstr, Raw));
    assert_eq!(encoding_of(b"9223372036854775807"), Int);
    assert_eq!(encoding_of(b"9223372036854775808"), Embstr);
    assert_eq!(encoding_of(b"007"), Embstr);

    let mut string = Str::try_from_value(1).unwrap();
    string.append("2").unwrap();
    assert_eq!(string.encoding(), Raw);
    assert_eq!((string.increment(1), string.encoding()), (Ok(13), Int));
}

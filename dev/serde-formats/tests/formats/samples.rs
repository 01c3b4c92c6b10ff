//! One value of each serializable type, made from given contents.

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_intset::Intset;
use redlet_keyspace::{End, Expiry, Keyspace, Policy};
use redlet_linkedlist::LinkedList;
use redlet_listpack::{Listpack, Value};
use redlet_object::{
    Aggregate, Classic, Condition, Embedded, Encoding, Hash, Kind, List, Modern, Object, Outcome,
    Profile, Set, Shared, SortedSet, Str,
};
use redlet_sds::Sds;
use redlet_skiplist::SkipList;
use redlet_ziplist::Ziplist;

use crate::format::Sample;

/// A test to run on each sample.
pub(crate) trait Check {
    fn check(&mut self, name: &str, sample: &impl Sample);
}

/// Builds a collection from an empty one and its items.
macro_rules! filled {
    ($empty:expr, $items:expr) => {{
        let mut collection = $empty;
        collection.try_extend($items).unwrap();
        collection
    }};
}

fn sds(bytes: &[u8]) -> Sds {
    Sds::try_from_value(bytes).unwrap()
}

/// The strings, and the types that are written as sequences.
pub(crate) fn sequences(texts: &[&[u8]], test: &mut impl Check) {
    let (last, texts) = (texts.last().copied().unwrap_or_default(), texts.iter().copied());
    let integers = texts.clone().filter_map(|text| Value::from(text).to_int());
    test.check("sds", &sds(last));
    test.check("listpack", &filled!(Listpack::new(), texts.clone()));
    test.check("ziplist", &filled!(Ziplist::new(), texts.clone()));
    test.check("intset", &filled!(Intset::new(), integers));
    test.check("linkedlist", &filled!(LinkedList::new(), texts.clone().map(sds)));
    test.check("dict-set", &filled!(DictSet::new(), texts.clone().map(sds)));
    typed_sequences::<Embedded>(last, texts.clone(), test);
    typed_sequences::<Modern>(last, texts.clone(), test);
    typed_sequences::<Classic>(last, texts, test);
}

fn typed_sequences<'a, P: Profile>(
    last: &[u8],
    texts: impl Iterator<Item = &'a [u8]> + Clone,
    test: &mut impl Check,
) {
    typed("str", Str::<P>::try_from(Value::from(last)).unwrap(), test);
    typed("list", filled!(List::<P>::default(), texts.clone()), test);
    typed("set", filled!(Set::<P>::default(), texts), test);
}

/// The types that are written as maps.
pub(crate) fn maps(entries: &[(&[u8], &[u8])], test: &mut impl Check) {
    let entries = entries.iter().copied();
    let owned = entries.clone().map(|(key, value)| (key, sds(value)));
    test.check("bytes-dict", &filled!(BytesDict::new(), entries.clone()));
    test.check("key-dict", &filled!(KeyDict::new(), owned.clone()));
    test.check("dict", &filled!(Dict::new(), owned.map(|(key, value)| (sds(key), value))));
    typed("hash", filled!(Hash::new(), entries.clone()), test);
    typed("hash", filled!(Hash::<Modern>::default(), entries.clone()), test);
    typed("hash", filled!(Hash::<Classic>::default(), entries), test);
}

/// The types that hold scores.
pub(crate) fn rankings(entries: &[(&[u8], f64)], test: &mut impl Check) {
    let entries = entries.iter().copied();
    test.check("skiplist", &filled!(SkipList::new(), entries.clone()));
    typed("zset", filled!(SortedSet::new(), entries.clone()), test);
    typed("zset", filled!(SortedSet::<Modern>::default(), entries.clone()), test);
    typed("zset", filled!(SortedSet::<Classic>::default(), entries), test);
}

/// One of the five types: alone, as an object, and shared.
fn typed<P: Profile>(name: &str, value: impl Sample + Into<Object<P>>, test: &mut impl Check) {
    test.check(name, &value);
    let (name, object) = (format!("{name}-object"), value.into());
    test.check(&name, &object);
    test.check(&name, &Shared::new(object).unwrap());
}

/// The types that derive both traits.
pub(crate) fn settings(test: &mut impl Check) {
    test.check("expiry", &[Expiry::Never, Expiry::Keep, Expiry::At(u64::MAX), Expiry::After(7)]);
    test.check("keyspace", &(Policy::VolatileTtl, End::Back, Keyspace::new().stats()));
    test.check("object", &(Kind::SortedSet, Encoding::Ziplist));
    test.check("zadd", &(Aggregate::Max, Condition::Absent, Outcome::Updated));
}

/// The samples that each release's fixtures hold, under a name for their contents. A change to
/// these needs fixtures of its own.
pub(crate) fn stored<C: Check>(mut test_for: impl FnMut(&'static str) -> C) {
    let min = b"-9223372036854775808";
    sequences(&[b"", min, b"007", b"42", "caf\u{e9} \"7\"\n".as_bytes()], &mut test_for("text"));
    sequences(&[b"a", b"\xa4\x01\0\xff"], &mut test_for("binary"));
    maps(&[(b"ssid", b"shed"), (b"11", min), (b"a\\b", b"")], &mut test_for("text"));
    maps(&[(b"mac", b"\xa4\x01")], &mut test_for("binary"));
    maps(&[(b"\xa4\x01", b"mac")], &mut test_for("binary-key"));
    rankings(&[(b"ada", -1.5), (b"7", 1e300), (b"", 0.1)], &mut test_for("text"));
    rankings(&[(b"low", f64::NEG_INFINITY), (b"high", f64::INFINITY)], &mut test_for("infinite"));
    settings(&mut test_for("settings"));
}

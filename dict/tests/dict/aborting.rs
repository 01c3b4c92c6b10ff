use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_testkit::unwind::panics;

use crate::squares;

#[derive(Clone, Debug, PartialEq)]
struct All(Dict<u32, u32>, DictSet<u32>, KeyDict<u32>, BytesDict);

fn collect_all(keys: std::ops::Range<u32>) -> All {
    let pairs = || keys.clone().map(|key| (key, key * key));
    All(pairs().collect(), keys.clone().collect(), pairs().collect(), pairs().collect())
}

#[test]
fn the_types_are_collected_cloned_extended_and_indexed() {
    let small = collect_all(0..50);
    let mut large = small.clone();
    large.0.extend(&squares(40..100));
    large.1.extend(squares(40..100).keys());
    large.2.extend(squares(40..100));
    large.3.extend(squares(40..100));
    assert_eq!((&small.0, small.1.len()), (&squares(0..50), 50));
    assert_eq!(large, collect_all(0..100));
    assert_eq!((large.0[&99], large.2["99"], &large.3[99]), (9801, 9801, &b"9801"[..]));
}

#[test]
fn indexing_by_a_missing_key_panics() {
    let all = collect_all(0..1);
    assert!(panics(|| all.0[&1]) && panics(|| all.2[1]) && panics(|| all.3[1].len()));
}

use redlet_skiplist::{SkipList, SkipMap};
use redlet_testkit::unwind::panics;

use crate::{Model, assert_holds};

#[test]
fn a_list_is_collected_cloned_and_extended() {
    let (small, large) = (Model::of(20), Model::of(50));
    let list: SkipList = small.iter().collect();
    let mut copy = list.clone();
    copy.extend(large.iter());
    assert_holds(&list, &small);
    assert_holds(&copy, &large);
    assert!(panics(|| copy.extend([("nan", f64::NAN)])));
}

#[test]
fn a_map_is_collected_cloned_extended_and_indexed() {
    let map: SkipMap<u64, _> = [("b", 2, 'x')].into_iter().collect();
    let mut copy = map.clone();
    copy.extend([("a", 3, 'y')]);
    assert_eq!((map["b"], copy["b"], copy["a"], copy.rank("a")), ('x', 'x', 'y', Some(1)));
    assert!(panics(|| map["a"]));
}

use redlet_skiplist::SkipList;
use redlet_testkit::heap;

use crate::{Model, assert_holds};

fn entry(member: u8, score: f64) -> Vec<u8> {
    [1, member].into_iter().chain(score.to_le_bytes()).collect()
}

#[test]
fn the_bytes_are_those_of_a_map_in_order() {
    let mut list = SkipList::new();
    list.try_extend([("a", 2.5), ("b", -0.0)]).unwrap();
    let expected = [vec![2], entry(b'b', -0.0), entry(b'a', 2.5)].concat();
    assert_eq!(postcard::to_slice(&list, &mut [0; 32]).unwrap(), expected);
}

#[test]
fn nan_is_an_error() {
    let bytes = [vec![1], entry(b'a', f64::NAN)].concat();
    assert_eq!(postcard::from_bytes::<SkipList>(&bytes), Err(postcard::Error::SerdeDeCustom));
}

#[test]
fn a_round_trip_gives_the_same_list_or_an_error() {
    let (model, mut buffer) = (Model::of(50), [0; 1024]);
    let bytes = &*postcard::to_slice(&model.to_list(), &mut buffer).unwrap();
    let read = |(): &mut ()| postcard::from_bytes::<SkipList>(bytes);
    assert_holds(&read(&mut ()).unwrap(), &model);
    let check =
        |(): &mut (), list: Result<_, _>| list.iter().for_each(|list| assert_holds(list, &model));
    assert!(heap::fail_each_allocation(|| (), read, check) > 0);
}

use std::collections::BTreeSet;
use std::sync::Mutex;

use redlet_skiplist::{Error, Prng, Random, SkipList};

use crate::{Model, assert_holds};

#[test]
fn nan_is_refused_and_bounds_nothing() {
    let model = Model::of(5);
    let mut list = model.to_list();
    for nan in [f64::NAN, -f64::NAN] {
        assert_eq!(
            [list.insert("m000", nan), list.insert("new", nan)],
            [Err(Error::NotANumber); 2]
        );
        assert_eq!(
            [list.increment("m000", nan), list.increment("new", nan)],
            [Err(Error::NotANumber); 2]
        );
        assert!(list.ranks_by_score(nan..).is_empty() && list.ranks_by_score(..nan).is_empty());
    }
    assert_eq!(list.increment("far", f64::INFINITY), Ok(f64::INFINITY));
    assert_eq!(list.increment("far", f64::NEG_INFINITY), Err(Error::NotANumber));
    assert_eq!(list.remove("far"), Some(f64::INFINITY));
    assert_holds(&list, &model);
}

#[test]
fn the_zeros_tie_but_keep_their_signs() {
    let mut list = SkipList::new();
    list.try_extend([("c", -0.0), ("b", 0.0), ("a", -0.0), ("d", 0.0), ("z", -5e-324)]).unwrap();
    assert_eq!(format!("{list:?}"), r#"{"z": -5e-324, "a": -0.0, "b": 0.0, "c": -0.0, "d": 0.0}"#);
    assert_eq!([list.ranks_by_score(0.0..), list.ranks_by_score(-0.0..=-0.0)], [1..5, 1..5]);

    let mut other = list.try_clone().unwrap();
    other.insert("a", 0.0).unwrap();
    assert!(other == list && other.score("a").unwrap().is_sign_positive());
    other.insert("d", 1.0).unwrap();
    assert_ne!(other, list);
}

#[test]
fn a_list_sits_in_a_static_and_can_be_moved_and_reused() {
    static SHARED: Mutex<SkipList> = Mutex::new(SkipList::new());
    let model = Model::of(100);
    std::thread::scope(|scope| _ = scope.spawn(|| *SHARED.lock().unwrap() = model.to_list()));
    let mut list = std::mem::take(&mut *SHARED.lock().unwrap());
    assert_holds(&list, &model);
    list.clear();
    assert!(list.is_empty() && list.heap_bytes() == 0 && !list.contains("m000"));
    list.try_extend(model.iter().rev()).unwrap();
    assert_holds(&list, &model);
}

#[test]
fn a_scan_sees_the_members_that_stay_while_others_come_and_go() {
    let model = Model::of(60);
    let (mut list, mut seen, mut cursor) = (model.to_list(), BTreeSet::new(), 0);
    for step in 0.. {
        cursor = list.scan(cursor, |member, _| _ = seen.insert(member.to_vec()));
        match step % 10 {
            _ if cursor == 0 => break,
            2 => list.try_extend((0..300).map(|member| (member, 100.0))).unwrap(),
            7 => assert_eq!(list.remove_range(60, -1), 300),
            _ => {}
        }
    }
    assert!(model.iter().all(|(member, _)| seen.contains(member)));
}

#[test]
fn sampling_is_fair() {
    let (list, mut random, mut counts) = (Model::of(20).to_list(), Prng::new(1), [0; 20]);
    for _ in 0..8000 {
        counts[list.rank(list.random(&mut random).unwrap().0).unwrap()] += 1;
    }
    // The mean is 400, and the standard deviation 20.
    assert!(counts.iter().all(|count| (320..480).contains(count)), "{counts:?}");
    assert_eq!(SkipList::new().random(&mut random), None);
}

#[test]
fn the_seed_picks_the_heights_and_a_third_of_a_lane_is_the_mean() {
    // Members too long for a page show the size of each tower exactly.
    let bytes_with = |seed| {
        let mut list = SkipList::new().with_seed(seed);
        list.try_reserve(3000).unwrap();
        let buckets = list.heap_bytes();
        (0..3000).for_each(|n| assert_eq!(list.insert(&format!("{n:0129}"), 0.0), Ok(None)));
        list.heap_bytes() - buckets
    };
    let word = size_of::<usize>();
    let lanes = (bytes_with(1) - 3000 * (3 * word + 8 + 3 + 129)) / (3 * word);
    assert!((850..1150).contains(&lanes), "{lanes}");
    assert_ne!(bytes_with(1), bytes_with(2));
}

#[test]
fn the_tallest_tower_is_as_tall_as_the_head() {
    // This seed's first number is 0, which asks for 16 lanes. The head has 11.
    let seed = 0x9e37_79b9_u32.wrapping_neg();
    assert_eq!(Prng::new(seed).next_u32(), 0);
    let mut list = SkipList::new().with_seed(seed);
    list.insert("m", 15.0).unwrap();
    let word = size_of::<usize>();
    let (buckets, node, tower) = (32 * word, 3 * word + 8 + 3 + 1, 11 * 3 * word);
    let long_lengths = if tower >= 255 { 8 } else { 0 };
    assert_eq!(list.heap_bytes(), buckets + node + tower + long_lengths);

    let mut model = Model::of(100);
    list.try_extend(model.iter()).unwrap();
    model.insert(b"m", 15.0);
    assert_holds(&list, &model);
    assert_eq!(list.remove("m"), model.remove(b"m"));
    assert_holds(&list, &model);
}

#[test]
fn members_of_every_length_have_aligned_towers() {
    let mut model = Model::default();
    (0..400).for_each(|len| _ = model.insert(&vec![b'm'; len], (len * 7 % 50) as f64));
    assert_holds(&model.to_list(), &model);
}

#[test]
fn ranges_take_redis_indexes_and_any_kind_of_member() {
    let mut list = SkipList::new();
    list.try_extend(["a", "b", "c", "d", "e", "f"].map(|member| (member, 0.0))).unwrap();
    let text = |range: redlet_skiplist::Iter<'_>| Vec::from_iter(range.map(|entry| entry.0[0]));

    assert_eq!(text(list.range(1, -4)), b"bc");
    assert_eq!(text(list.range(i64::MIN, i64::MAX)), b"abcdef");
    assert_eq!(text(list.range(3, 2)), b"");
    assert_eq!((list.get(-6), list.get(-7)), (list.first(), None));

    assert_eq!(list.remove_range_by_member("b".."d"), 2);
    assert_eq!(list.remove_range(-2, -2), 1);
    assert_eq!(text(list.iter()), b"adf");
    assert_eq!((list.remove_range_by_score(..0.0), list.remove_range_by_score(..=0.0)), (0, 3));
}

use redlet_object::{Hash, List, Profile, Set, SortedSet, Str, Value};

use crate::object::one_of_each;

fn collects_extends_and_clones<P: Profile>() {
    // The first part is packed, and the second makes each collection convert.
    let (first, second, all) = (0..2, 2..600, 0..600);

    let mut list: List<P> = first.clone().collect();
    let copy = list.clone();
    list.extend(second.clone());
    assert!(copy.iter().eq(first.clone()) && list.clone().iter().eq(all.clone()));

    let mut set: Set<P> = first.clone().collect();
    set.extend(all.clone());
    assert!(set.clone().len() == 600 && all.clone().all(|member| set.contains(member)));

    let mut hash: Hash<P> = first.clone().map(|field| (field, "old")).collect();
    hash.extend(all.clone().map(|field| (field, -field)));
    assert!(hash.clone().len() == 600 && all.clone().all(|n| hash.get(n) == Some(Value::from(-n))));

    let scored = |member: i32| (member, f64::from(-member));
    let mut ranking: SortedSet<P> = first.map(scored).collect();
    ranking.extend(second.map(scored));
    assert!(ranking.clone().iter().map(|(member, _)| member).eq(all.rev()));

    let mut string: Str<P> = "4é".chars().collect();
    string.extend([0xff_u8]);
    string.extend(["!"]);
    assert_eq!(string.clone().get(), b"4\xc3\xa9\xff!");
}
for_profiles!(collects_extends_and_clones);

#[test]
fn an_object_clones() {
    assert_eq!(one_of_each().clone(), one_of_each());
}

#[test]
#[should_panic(expected = "NaN")]
fn a_nan_score_panics() {
    let _: SortedSet = [("a", f64::NAN)].into_iter().collect();
}

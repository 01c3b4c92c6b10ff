use redlet_object::{Hash, Prng, Profile, Set, SortedSet, Value};
use redlet_testkit::heap;

const DRAWS: usize = 2000;

/// Checks that `draw`, which notes the members it picks, picks each about as often.
fn assert_fair(len: usize, each_time: usize, mut draw: impl FnMut(&mut dyn FnMut(Value<'_>))) {
    let mut counts = vec![0; len];
    for round in 1..=DRAWS {
        let mut picked = 0u64;
        heap::full(|| {
            draw(&mut |member| {
                let index = member.to_int().unwrap() as usize;
                picked |= 1 << index;
                counts[index] += 1;
            })
        });
        assert_eq!(picked.count_ones() as usize, each_time, "distinct members in round {round}");
    }
    let expected = (DRAWS * each_time / len) as f64;
    let far =
        counts.iter().any(|&count| (f64::from(count) - expected).abs() > 4.5 * expected.sqrt());
    assert!(!far, "{counts:?}");
}

fn every_member_is_as_likely<P: Profile>() {
    let random = &mut Prng::new(5);
    for len in [4, 10] {
        let (mut hash, mut set, mut sorted) =
            (Hash::<P>::default(), Set::<P>::default(), SortedSet::<P>::default());
        hash.try_extend((0..len as i64).map(|n| (n, "value"))).unwrap();
        set.try_extend(0..len as i64).unwrap();
        sorted.try_extend((0..len as i64).map(|n| (n, 0.5))).unwrap();

        assert_fair(len, 1, |note| note(hash.random(random).unwrap().0));
        assert_fair(len, 1, |note| note(set.random(random).unwrap()));
        assert_fair(len, 1, |note| note(sorted.random(random).unwrap().0));
        assert_fair(len, 3, |note| hash.sample(3, random).for_each(|entry| note(entry.0)));
        assert_fair(len, 2, |note| sorted.sample(2, random).for_each(|entry| note(entry.0)));
        assert_fair(len, len, |note| set.sample(usize::MAX, random).for_each(note));
    }
}
for_profiles!(every_member_is_as_likely: tiny_embedded = Tiny<Embedded>);

#[test]
fn an_empty_collection_has_no_random_member() {
    let random = &mut Prng::new(5);
    assert_eq!(Hash::new().random(random), None);
    assert_eq!(Set::new().random(random), None);
    assert_eq!(SortedSet::new().random(random), None);
}

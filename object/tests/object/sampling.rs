use redlet_object::{Encoding, Hash, Prng, Profile, Random, Set, SortedSet, Value};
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

#[test]
fn every_pair_of_members_is_as_likely() {
    let (len, draws, random) = (26, 20_000, &mut Prng::new(5));
    let (mut set, mut sorted) = (Set::new(), SortedSet::new());
    set.try_extend((0..200).map(Value::Int)).unwrap();
    set.retain(|member| member.to_int().unwrap() < len as i64);
    sorted.try_extend((0..len as i64).map(|n| (n, 0.5))).unwrap();
    assert_eq!(set.encoding(), Encoding::Hashtable);

    for is_table in [true, false] {
        let mut counts = vec![0.0; len * len];
        for _ in 0..draws {
            let number = |member: Value<'_>| member.to_int().unwrap() as usize;
            let pair: Vec<_> = match is_table {
                true => set.sample(2, random).map(number).collect(),
                false => sorted.sample(2, random).map(|(member, _)| number(member)).collect(),
            };
            assert_ne!(pair[0], pair[1]);
            counts[pair[0].min(pair[1]) * len + pair[0].max(pair[1])] += 1.0;
        }
        let pairs = (len * (len - 1) / 2) as f64;
        let expected = f64::from(draws) / pairs;
        let possible = (0..len * len).filter(|cell| cell / len < cell % len);
        let chi_squared: f64 =
            possible.map(|cell| (counts[cell] - expected).powi(2) / expected).sum();
        assert!(chi_squared < pairs + 4.5 * (2.0 * pairs).sqrt(), "{chi_squared}, {is_table}");
    }
}

#[test]
fn a_small_sample_of_a_large_collection_draws_few_numbers() {
    let (mut hash, mut sorted) = (Hash::new(), SortedSet::new());
    hash.try_extend((0..5000).map(|n| (n, n))).unwrap();
    sorted.try_extend((0..5000).map(|n| (n, 0.5))).unwrap();
    let (mut generator, mut draws) = (Prng::new(5), 0);
    let random = &mut || {
        draws += 1;
        generator.next_u32()
    };
    assert_eq!(hash.sample(5, random).count() + sorted.sample(5, random).count(), 10);
    assert!(draws < 30, "{draws}");
}

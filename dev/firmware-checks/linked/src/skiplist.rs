//! `redlet-skiplist`

use redlet_skiplist::{Prng, SkipList, SkipMap, Value};

use crate::opaque::{Span, answer, bits, see, walk, walk_both_ways};

/// The operations that the list and the maps have under the same signature.
macro_rules! common {
    ($($list:ty, $score:ty;)*) => {$(
        calls!((list: &mut $list, other: &$list, member: Value, score: $score, n: usize) {
            (list.len(), list.is_empty(), list.heap_bytes(), list.hasher(), list == other);
            (list.get(answer(())), list.first(), list.last(), list.random(&mut bits));
            (list.score(member), list.contains(member), list.rank(member), list.rev_rank(member));
            walk_both_ways(list.iter());
            list.random(&mut Prng::new(bits()));
            <$list>::new().with_seed(bits());
            list.increment(member, score);
            list.try_reserve(n);
            list.try_clone();
            list.remove(member);
            list.pop_min_with(|member, score| see((member, score)));
            list.pop_max_with(|member, score| see((member, score)));
            list.shrink_to_fit();
            list.clear();
        });
        calls!((list: &mut $list, rank: i64, scores: Span<$score>, members: Span<Value>) {
            walk_both_ways(list.range(rank, answer(())));
            walk_both_ways(list.range_by_score(scores));
            walk_both_ways(list.range_by_member(members));
            list.remove_range(rank, answer(()));
            list.remove_range_by_score(scores);
            list.remove_range_by_member(members);
        });
    )*};
}

/// A value with a destructor.
#[derive(Clone, Default, PartialEq)]
struct Owned(u64);

impl Drop for Owned {
    fn drop(&mut self) {
        see(self.0);
    }
}

pub fn all() {
    common! {
        SkipList, f64;
        SkipMap<i64, Owned>, i64;
    }
    calls!((list: &mut SkipList, member: Value, score: f64) {
        list.scan(answer(()), |member, score| see((member, score)));
        list.insert(member, score);
        list.try_extend([(member, score), answer(())]);
        SkipList::try_from_iter([(member, score), answer(())]);
        list.retain(|member, score| answer((member, score)));
    });
    calls!((map: &mut SkipMap<u64, Owned>, member: Value, score: u64, value: Owned) {
        (map.increment(member, score), map.set_score(member, score), map.value(member));
        map.value_mut(member);
        (walk(map.iter_mut()), walk(map.values()));
        map.scan(answer(()), |member, score, value| see((member, score, value)));
        map.insert(member, score, value);
        map.try_extend([(member, score, value), answer(())]);
        SkipMap::try_from_iter([(member, score, value), answer(())]);
        map.retain(|member, score, value| answer((member, score, value)));
    });
}

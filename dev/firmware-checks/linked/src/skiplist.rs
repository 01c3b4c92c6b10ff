//! `redlet-skiplist`

use redlet_skiplist::{Prng, SkipList, Value};

use crate::opaque::{Span, answer, bits, see, walk_both_ways};

pub fn all() {
    calls!((list: &mut SkipList, other: &SkipList, member: Value, score: f64, n: usize) {
        (list.len(), list.is_empty(), list.heap_bytes(), list.hasher(), list == other);
        (list.get(answer(())), list.first(), list.last(), list.random(&mut bits));
        (list.score(member), list.contains(member), list.rank(member));
        walk_both_ways(list.iter());
        list.scan(answer(()), |member, score| see((member, score)));
        list.random(&mut Prng::new(bits()));
        SkipList::new().with_seed(bits());
        list.insert(member, score);
        list.try_extend([(member, score), answer(())]);
        list.try_reserve(n);
        list.try_clone();
        list.remove(member);
        list.pop_min_with(|member, score| see((member, score)));
        list.pop_max_with(|member, score| see((member, score)));
        list.retain(|member, score| answer((member, score)));
        list.shrink_to_fit();
        list.clear();
    });
    calls!((list: &mut SkipList, rank: i64, scores: Span<f64>, members: Span<Value>) {
        walk_both_ways(list.range(rank, answer(())));
        walk_both_ways(list.range_by_score(scores));
        walk_both_ways(list.range_by_member(members));
        list.remove_range(rank, answer(()));
        list.remove_range_by_score(scores);
        list.remove_range_by_member(members);
    });
}

//! `redlet-object`, a function to each type so that a firmware can take some of them.

use core::mem;

use redlet_object::budget::{self, Headroom, Within};
use redlet_object::{
    Aggregate, BaseProfile, Classic, Condition, Embedded, Hash, List, Modern, Object, Operand,
    Profile, ScoreText, Set, Shared, SortedSet, Str, Value, parse_float, parse_float_saturating,
};

use crate::opaque::{Span, answer, bits, see, walk, walk_both_ways};

/// The operations that all five types have.
macro_rules! common {
    ($type:ty) => {
        calls!((value: &mut $type, other: &$type) {
            (value.len(), value.is_empty(), value.encoding(), value.heap_bytes(), value == other);
            value.try_clone();
            value.clear();
        });
    };
}

/// Everything but printing a score under `Classic`, where `core` does it and keeps its panics.
pub fn all() {
    without_floats::<Embedded>();
    without_floats::<Modern>();
    without_floats::<Classic>();
    sorted_set::<Embedded>();
    sorted_set::<Modern>();
    any::<Embedded>();
    any::<Modern>();
    float_text::<Embedded>();
    float_text::<Modern>();
}

pub fn without_floats<P: Profile>() {
    string::<P>();
    list::<P>();
    hash::<P>();
    set::<P>();
}

fn string<P: Profile>() {
    common!(Str<P>);
    calls!((string: &mut Str<P>, value: Value, integer: i64, offset: usize) {
        (Str::try_from_value(value), Str::<P>::try_from(value), Str::<P>::from(integer));
        (string.get(), string.range(integer, answer(())));
        string.set(value);
        string.append(value);
        string.set_range(offset, value);
        string.increment(integer);
        string.shrink_to_fit();
        see(string.bytes_mut());
    });
    calls!((string: Within<Str<P>>, value: Value, offset: usize) {
        string.set(value);
        string.append(value);
        string.set_range(offset, value);
        see(string.bytes_mut());
    });
}

fn list<P: Profile>() {
    common!(List<P>);
    calls!((list: &mut List<P>, value: Value, values: &[Value], index: i64, stop: i64) {
        (list.get(index), list.front(), list.back(), list.position(value));
        (walk_both_ways(list.iter()), walk_both_ways(list.range(index, stop)));
        list.push_front(value);
        list.push_back(value);
        list.try_extend(values.iter().copied());
        list.try_extend_front(values.iter().copied());
        list.set(index, value);
        list.insert_before(answer::<Value>(()), value);
        list.insert_after(answer::<Value>(()), value);
        (list.pop_front(), list.pop_back());
        list.pop_front_with(|value| see(value));
        list.pop_back_with(|value| see(value));
        list.trim(index, stop);
        list.remove(value, index);
        list.retain(|value| answer(value));
        list.push_front_bounded(value, answer(()));
        list.push_back_bounded(value, answer(()));
        budget::Pop::front(list).map(|pop| (pop.freed(), pop.apply(list)));
        budget::Pop::back(list);
    });
    calls!((list: Within<List<P>>, pivot: Value, value: Value, values: &[Value], n: usize) {
        list.push_front(value);
        list.push_back(value);
        list.push_front_bounded(value, n);
        list.push_back_bounded(value, n);
        list.try_extend(values.iter().copied());
        list.try_extend_front(values.iter().copied());
        list.set(answer(()), value);
        list.insert_before(pivot, value);
        list.insert_after(pivot, value);
    });
}

pub fn hash<P: Profile>() {
    common!(Hash<P>);
    calls!((hash: &mut Hash<P>, field: Value, value: Value, integer: i64, cursor: u64, n: usize) {
        (hash.get(field), hash.contains_key(field), hash.random(&mut bits));
        (walk(hash.iter()), walk(hash.sample(n, &mut bits)));
        (walk(hash.keys()), walk(hash.values()));
        hash.insert(field, value);
        hash.insert_if_absent(field, value);
        hash.try_extend([(field, value), (value, field)]);
        hash.increment(field, integer);
        hash.remove(field);
        hash.retain(|field, value| answer((field, value)));
        hash.scan(cursor, |field, value| see((field, value)));
    });
    calls!((hash: Within<Hash<P>>, field: Value, value: Value, integer: i64) {
        hash.insert(field, value);
        hash.try_extend([(field, value), (value, field)]);
        hash.increment(field, integer);
    });
}

fn set<P: Profile>() {
    common!(Set<P>);
    calls!((set: &mut Set<P>, sets: &[Set<P>], member: Value, cursor: u64, n: usize) {
        (set.contains(member), set.random(&mut bits));
        (walk(set.iter()), walk(set.sample(n, &mut bits)));
        set.insert(member);
        set.try_extend([member, answer(())]);
        set.remove(member);
        set.pop_random_with(&mut bits, |member| see(member));
        set.retain(|member| answer(member));
        set.scan(cursor, see);
        (Set::union(sets), Set::intersection(sets), Set::difference(sets));
        walk(Set::common(sets));
        budget::Removal::of(set, member).map(|removal| (removal.freed(), removal.apply(set)));
    });
    calls!((set: Within<Set<P>>, member: Value) {
        set.insert(member);
        set.try_extend([member, answer(())]);
    });
}

pub fn sorted_set<P: Profile>() {
    common!(SortedSet<P>);
    calls!((set: &mut SortedSet<P>, member: Value, score: f64, condition: Condition, n: usize) {
        (set.score(member), set.contains(member), set.rank(member), set.random(&mut bits));
        (walk_both_ways(set.iter()), walk(set.sample(n, &mut bits)));
        set.insert(member, score);
        set.insert_if(member, score, condition);
        set.increment(member, score);
        set.increment_if(member, score, condition);
        set.try_extend([(member, score), answer(())]);
        set.try_extend_if([(member, score), answer(())], condition, see);
        set.remove(member);
        set.pop_min_with(|member, score| see((member, score)));
        set.pop_max_with(|member, score| see((member, score)));
        set.retain(|member, score| answer((member, score)));
        set.scan(answer(()), |member, score| see((member, score)));
    });
    calls!((set: Within<SortedSet<P>>, member: Value, score: f64, condition: Condition) {
        set.insert_if(member, score, condition);
        set.increment_if(member, score, condition);
        set.try_extend_if([(member, score), answer(())], condition, see);
    });
    calls!((set: &mut SortedSet<P>, ranks: [i64; 2], scores: Span<f64>, members: Span<Value>) {
        walk_both_ways(set.range(ranks[0], ranks[1]));
        walk_both_ways(set.range_by_score(scores));
        walk_both_ways(set.range_by_member(members));
        set.remove_range(ranks[0], ranks[1]);
        set.remove_range_by_score(scores);
        set.remove_range_by_member(members);
    });
    calls!((operands: &[Operand<P>], aggregate: Aggregate) {
        SortedSet::<P>::union(operands.iter().copied(), aggregate);
        SortedSet::<P>::intersection(operands.iter().copied(), aggregate);
        SortedSet::<P>::difference(operands.iter().copied());
        walk(SortedSet::<P>::common(operands.iter().copied()));
    });
}

fn any<P: Profile>() {
    calls!((object: &mut Object<P>, other: Object<P>, state: u32) {
        (object.kind().name(), object.encoding().name(), object.len(), object.is_empty());
        (object.heap_bytes(), object.try_clone(), *object == other);
        (object.access_state(), object.set_access_state(state));
        (object.as_string(), object.as_list(), object.as_hash(), object.as_set(), object.as_sorted_set());
        (see(object.as_string_mut()), see(object.as_list_mut()), see(object.as_hash_mut()));
        (see(object.as_set_mut()), see(object.as_sorted_set_mut()));
        Hash::try_from(other).map(|hash| mem::replace(object, hash.into()));
        Shared::new(other);
        (see(object.view()), see(object.view_mut()), object.shrink_to_fit(), P::Base::NAME);
    });
    calls!((object: &mut Object<P>, headroom: &Headroom, bytes: usize) {
        (Headroom::new(bytes).max_element(answer(())), headroom.shortfall());
        (budget::most_growth(object, bytes), see(Within::new(object, headroom)));
    });
    calls!((shared: &mut Shared<P>, owned: Shared<P>) {
        (shared.ref_count(), shared.clone());
        shared.make_mut();
        owned.try_unwrap();
    });
}

pub fn float_text<P: Profile>() {
    calls!((string: &mut Str<P>, hash: &mut Hash<P>, value: Value, float: f64) {
        (parse_float(value), parse_float_saturating(value));
        ScoreText::new::<P>(float);
        string.increment_float(float);
        hash.increment_float(value, float);
    });
    calls!((string: Within<Str<P>>, hash: Within<Hash<P>>, field: Value, float: f64) {
        string.increment_float(float);
        hash.increment_float(field, float);
    });
}

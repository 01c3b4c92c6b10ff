//! The operations of the five types, but for those that print or parse floats.

use core::mem;

use bench_speed::consume;
use bench_speed::stack::Deepest;
use redlet_object::{Aggregate, Condition, Hash, List, Prng, Set, SortedSet, Str};

use crate::{Case, see};

impl Case<'_> {
    pub fn list(&self) -> List {
        let mut list = List::new();
        list.try_extend(self.elements.iter().copied()).unwrap();
        list
    }

    pub fn hash(&self) -> Hash {
        let mut hash = Hash::new();
        hash.try_extend(self.elements.iter().map(|&field| (field, field))).unwrap();
        hash
    }

    pub fn set(&self) -> Set {
        let mut set = Set::new();
        set.try_extend(self.elements.iter().copied()).unwrap();
        set
    }

    /// Its scores are 0, 0.5, 1 and so on.
    pub fn sorted_set(&self) -> SortedSet {
        let mut set = SortedSet::new();
        let scores = (0..).map(|index| f64::from(index) / 2.0);
        set.try_extend(self.elements.iter().copied().zip(scores)).unwrap();
        set
    }
}

/// The operations that all five types have.
macro_rules! common {
    ($deepest:ident, $original:ident) => {
        operations! { $deepest, value = $original;
            *value == $original;
            value.try_clone().is_ok();
            mem::take(value).len() == $original.len();
        }
    };
}

pub fn string(deepest: &mut Deepest, &Case { old, new, .. }: &Case<'_>) {
    let original = Str::try_from_value(old).unwrap();
    common!(deepest, original);
    operations! { deepest, string = original;
        string.get() == old;
        string.range(0, 0).len() == 1;
        string.set(new).is_ok();
        string.append(new).is_ok();
        string.set_range(40, new).is_ok();
        string.increment(1).is_ok() == old.to_int().is_some();
    }
}

pub fn list(deepest: &mut Deepest, case @ &Case { elements, old, new }: &Case<'_>) {
    let (original, len) = (case.list(), elements.len());
    common!(deepest, original);
    operations! { deepest, list = original;
        list.get(len as i64 / 2) == Some(old);
        list.position(old) == Some(len / 2);
        consume(list.range(1, -2).rev()) == len - 2;
        list.push_front(new).is_ok();
        list.push_back(new).is_ok();
        list.try_extend(elements.iter().copied()).is_ok();
        list.set(1, new).is_ok();
        list.insert_before(old, new) == Ok(true);
        list.pop_front_with(|value| see(value)).is_some();
        list.pop_back_with(|value| see(value)).is_some();
        list.remove(old, -1) == 1;
        { list.trim(1, 1); list.len() == 1 };
        { list.retain(|value| value == old); list.len() == 1 };
    }
}

pub fn hash(deepest: &mut Deepest, case @ &Case { elements, old, new }: &Case<'_>) {
    let (original, random) = (case.hash(), &mut Prng::default());
    common!(deepest, original);
    operations! { deepest, hash = original;
        hash.get(old) == Some(old);
        consume(hash.iter()) == elements.len();
        hash.scan(0, |field, value| see((field, value))) < u64::MAX;
        hash.random(random).is_some();
        consume(hash.sample(2, random)) == 2;
        hash.insert(new, new) == Ok(true);
        hash.insert(old, new) == Ok(false);
        hash.insert_if_absent(new, old) == Ok(true);
        hash.try_extend([(new, old), (old, new)]).is_ok();
        hash.increment(new, 5) == Ok(5);
        hash.remove(old);
        { hash.retain(|field, _| field == old); hash.len() == 1 };
    }
}

pub fn set(deepest: &mut Deepest, case @ &Case { elements, old, new }: &Case<'_>) {
    let (original, len, random) = (case.set(), elements.len(), &mut Prng::default());
    common!(deepest, original);
    operations! { deepest, set = original;
        set.contains(old);
        consume(set.iter()) == len;
        set.scan(0, see) < u64::MAX;
        set.random(random).is_some();
        consume(set.sample(2, random)) == 2;
        set.insert(new) == Ok(true);
        set.try_extend([new, old]).is_ok();
        set.remove(old);
        set.pop_random_with(random, |member| see(member)).is_some();
        { set.retain(|member| member == old); set.len() == 1 };
        Set::union([&original, set]).is_ok_and(|union| union.len() == len);
        Set::intersection([&original, set]).is_ok_and(|common| common.len() == len);
        Set::difference([&*set]).is_ok_and(|rest| rest.len() == len);
    }
}

pub fn sorted_set(deepest: &mut Deepest, case @ &Case { elements, old, new }: &Case<'_>) {
    let (original, len, random) = (case.sorted_set(), elements.len(), &mut Prng::default());
    common!(deepest, original);
    operations! { deepest, set = original;
        set.score(old).is_some();
        set.rank(old) == Some(len / 2);
        consume(set.range(1, -2).rev()) == len - 2;
        consume(set.range_by_score(0.5..=1.0)) == 2;
        consume(set.range_by_member(old..)) <= len;
        set.scan(0, |member, score| see((member, score))) < u64::MAX;
        set.random(random).is_some();
        consume(set.sample(2, random)) == 2;
        set.insert(new, 0.5) == Ok(true);
        set.insert_if(old, 1e9, Condition::Greater).is_ok();
        set.increment(new, 2.5) == Ok(2.5);
        set.try_extend([(new, 1.0), (old, 7.5)]).is_ok();
        set.remove(old);
        set.pop_min_with(|member, score| see((member, score))).is_some();
        set.remove_range(1, -2) == len - 2;
        set.remove_range_by_score(0.5..) == len - 1;
        set.remove_range_by_member(..=old) <= len;
        { set.retain(|member, _| member == old); set.len() == 1 };
        SortedSet::union([&original, set], Aggregate::Sum).is_ok_and(|all| all.len() == len);
        SortedSet::intersection([&original, set], Aggregate::Max).is_ok_and(|all| all.len() == len);
        SortedSet::difference([&*set]).is_ok_and(|rest| rest.len() == len);
    }
}

//! Random changes beside a `VecDeque`.

use std::collections::VecDeque;

use redlet_base::{Error, Headroom, Quota, Value};
use redlet_listpack::ListpackFormat;
use redlet_quicklist::{End, Fill, LongList, Quicklist};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::support::{Redis, Strict, list_of, set_limits};

type Model = VecDeque<Vec<u8>>;

#[derive(Clone, Debug)]
enum Change {
    Push(End, Vec<u8>),
    Insert(usize, End, Vec<u8>),
    Replace(usize, Vec<u8>),
    Trim(End, usize),
    KeepUnlessLenIsMultipleOf(usize),
    RemoveEqual(Vec<u8>, End, usize),
    ShrinkToFit,
}

impl Change {
    fn random(model: &Model, rng: &mut Rng) -> Self {
        let len = model.len();
        let (end, max_len) =
            (inputs::pick(rng, &[End::Front, End::Back]), 40 << (rng.u8(..9) / 8 * 4));
        let (position, value) = (rng.usize(..len.max(1)), inputs::element(rng, max_len));
        match rng.u8(..if len == 0 { 1 } else { 76 }) {
            0..20 => Self::Push(end, value),
            20..40 => Self::Insert(position, end, value),
            40..52 => Self::Replace(position, value),
            52..57 => Self::Trim(end, rng.usize(..4)),
            57 => Self::Trim(end, rng.usize(..=len)),
            58 => Self::KeepUnlessLenIsMultipleOf(rng.usize(2..5)),
            59..72 => Self::Trim(End::Front, 1),
            72..75 => Self::RemoveEqual(model[position].clone(), end, rng.usize(1..4)),
            _ => Self::ShrinkToFit,
        }
    }

    /// The element that the change stores, unless it must work on a full heap.
    fn value(&self) -> Option<&[u8]> {
        match self {
            Self::Push(_, value) | Self::Insert(_, _, value) | Self::Replace(_, value) => {
                Some(value)
            }
            _ => None,
        }
    }

    fn apply<R: Fill>(&self, list: &mut Quicklist<R>, quota: Quota<'_>) -> Result<(), Error> {
        match *self {
            Self::Push(end, ref value) => list.push(end, value.into(), quota)?,
            Self::Insert(at, side, ref value) => list.insert(at, side, value.into(), quota)?,
            Self::Replace(at, ref value) => list.replace(at, value.into(), quota)?,
            Self::Trim(end, count) => list.trim(end, count),
            Self::KeepUnlessLenIsMultipleOf(n) => list.retain(&mut |value| value.len() % n != 0),
            Self::RemoveEqual(ref value, end, most) => list.remove_equal(value.into(), end, most),
            Self::ShrinkToFit => list.shrink_to_fit(),
        }
        Ok(())
    }

    fn apply_to_model(self, model: &mut Model) {
        match self {
            Self::Push(End::Front, value) => model.push_front(value),
            Self::Push(End::Back, value) => model.push_back(value),
            Self::Insert(at, side, value) => {
                model.insert(at + usize::from(side == End::Back), value);
            }
            Self::Replace(at, value) => model[at] = value,
            Self::Trim(End::Front, count) => drop(model.drain(..count.min(model.len()))),
            Self::Trim(End::Back, count) => model.truncate(model.len().saturating_sub(count)),
            Self::KeepUnlessLenIsMultipleOf(n) => model.retain(|value| value.len() % n != 0),
            Self::RemoveEqual(value, end, most) => {
                for _ in 0..most {
                    let mut matches = (0..model.len()).filter(|&at| model[at] == value);
                    let at = if end == End::Front { matches.next() } else { matches.next_back() };
                    at.and_then(|at| model.remove(at));
                }
            }
            Self::ShrinkToFit => {}
        }
    }
}

fn check<R: Fill>(list: &Quicklist<R>, model: &Model, rng: &mut Rng) {
    assert_eq!(list.len(), model.len());
    assert!(list.iter().eq(model), "{list:?}");
    assert!(list.nodes().all(|node| !node.is_empty()), "{list:?}");

    assert_eq!(list.front(), model.front().map(Value::from));
    let position = rng.usize(..=model.len());
    assert_eq!(list.get(position), model.get(position).map(Value::from));
    let (mut actual, mut expected) = (list.iter(), model.iter().map(Value::from));
    for _ in 0..4 {
        let (front, back) = (rng.usize(..=model.len() / 3), rng.usize(..=model.len() / 3));
        assert_eq!(actual.nth(front), expected.nth(front));
        assert_eq!(actual.nth_back(back), expected.nth_back(back));
        assert_eq!((actual.next(), actual.next_back()), (expected.next(), expected.next_back()));
        assert_eq!(actual.clone().next(), expected.clone().next());
        assert_eq!(actual.clone().next_back(), expected.clone().next_back());
    }
}

fn set_random_limits(rng: &mut Rng) {
    set_limits(inputs::pick(rng, &[1, 2, 5, usize::MAX]), inputs::pick(rng, &[0, 40, 96, 300]));
}

/// Lets `make` apply random changes, and checks the elements and the byte count after each.
fn run<R: Fill<Format = ListpackFormat>>(
    limits_change: bool,
    mut make: impl FnMut(&mut Quicklist<R>, &Change, &mut Rng) -> Result<(), Error>,
) {
    for_seeds(30, |rng| {
        set_random_limits(rng);
        let (mut list, mut model) = (list_of::<R>(0..0), Model::new());
        for _ in 0..300 {
            if limits_change && rng.u8(..30) == 0 {
                set_random_limits(rng);
            }
            let (change, before) = (Change::random(&model, rng), list.heap_bytes());
            let (result, usage) = heap::measure(|| make(&mut list, &change, rng));
            assert_eq!(list.heap_bytes(), before.strict_add_signed(usage.growth), "{change:?}");
            match result {
                Ok(()) => change.apply_to_model(&mut model),
                Err(error) => assert!(error == Error::OutOfMemory && change.value().is_some()),
            }
            check(&list, &model, rng);
        }
        check(&list.try_clone().unwrap(), &model, rng);
        let bytes = list.heap_bytes() as isize;
        assert_eq!(heap::measure(|| drop(list)).1.growth, -bytes);
    });
}

/// Makes a test of `$test::<R>()` for each rule.
macro_rules! for_rules {
    ($($test:ident),+) => {$(
        mod $test {
            #[test]
            fn redis() {
                super::$test::<super::Redis>();
            }

            #[test]
            fn strict() {
                super::$test::<super::Strict>();
            }
        }
    )+};
}

for_rules!(
    a_refused_allocation_changes_no_element,
    a_write_stays_within_its_quota,
    no_write_adds_more_than_most_growth,
    an_excerpt_costs_what_the_list_does,
    a_changed_excerpt_becomes_the_list
);

fn a_refused_allocation_changes_no_element<R: Fill<Format = ListpackFormat>>() {
    let mut refusals = 0;
    run::<R>(true, |list, change, rng| {
        let first = rng.usize(..5);
        let refused = first..inputs::pick(rng, &[first, first + 1, usize::MAX]);
        heap::refusing(refused, || change.apply(list, Quota::UNLIMITED))
            .inspect_err(|_| refusals += 1)
    });
    assert!(refusals > 100);
}

fn a_write_stays_within_its_quota<R: Fill<Format = ListpackFormat>>() {
    let mut refusals = 0;
    run::<R>(true, |list, change, rng| {
        let (bytes, before) = (rng.usize(..120), list.heap_bytes());
        let headroom = Headroom::new(bytes);
        let result = change.apply(list, Quota::of(&headroom));
        assert!(list.heap_bytes() <= before + bytes, "{change:?}");
        if result.is_ok() {
            return result;
        }
        refusals += 1;
        assert_eq!(list.heap_bytes(), before, "{change:?}");
        let enough = bytes + headroom.shortfall();
        change.apply(list, Quota::of(&Headroom::new(enough))).unwrap();
        assert!(list.heap_bytes() <= before.saturating_add(enough), "{change:?}");
        Ok(())
    });
    assert!(refusals > 100);
}

fn no_write_adds_more_than_most_growth<R: Fill<Format = ListpackFormat>>() {
    run::<R>(true, |list, change, _| {
        let growth = change.value().map_or(0, |value| list.most_growth(value.len()));
        let most = list.heap_bytes() + growth;
        change.apply(list, Quota::UNLIMITED).unwrap();
        assert!(list.heap_bytes() <= most, "{change:?}");
        Ok(())
    });
}

/// The position of `change`, an excerpt for it, and the same change to that excerpt.
fn excerpt_for<R: Fill<Format = ListpackFormat>>(
    list: &Quicklist<R>,
    change: &Change,
) -> Option<(usize, Quicklist<R>, Change)> {
    let mut shifted = change.clone();
    let shifted_position = match &mut shifted {
        Change::Insert(position, ..) | Change::Replace(position, _) => position,
        Change::Push(..) | Change::Trim(End::Front, 1) => &mut 0,
        Change::Trim(End::Back, 1) => &mut list.len().saturating_sub(1),
        _ => return None,
    };
    let position = *shifted_position;
    let (excerpt, skipped) = list.excerpt(position..position).unwrap();
    *shifted_position -= skipped;
    Some((position, excerpt, shifted))
}

fn an_excerpt_costs_what_the_list_does<R: Fill<Format = ListpackFormat>>() {
    let cost = |list: &mut Quicklist<R>, change: &Change| {
        heap::measure(|| change.apply(list, Quota::UNLIMITED).unwrap()).1.growth
    };
    run::<R>(true, |list, change, _| {
        let Some((_, mut excerpt, shifted)) = excerpt_for(list, change) else {
            return change.apply(list, Quota::UNLIMITED);
        };
        assert!(excerpt.nodes().filter(|node| !node.is_empty()).count() <= 7);
        assert_eq!(cost(&mut excerpt, &shifted), cost(list, change), "{change:?}");
        Ok(())
    });
}

fn a_changed_excerpt_becomes_the_list<R: Fill<Format = ListpackFormat>>() {
    run::<R>(true, |list, change, _| {
        let Some((position, mut excerpt, shifted)) = excerpt_for(list, change) else {
            return change.apply(list, Quota::UNLIMITED);
        };
        shifted.apply(&mut excerpt, Quota::UNLIMITED).unwrap();
        assert!(heap::full(|| excerpt.fill_gaps(list, position..position)));
        assert!(excerpt.nodes().all(|node| !node.is_empty()), "{change:?}");
        *list = excerpt;
        Ok(())
    });
}

#[test]
fn a_strict_node_passes_its_limits_only_for_a_lone_element() {
    run::<Strict>(false, |list, change, _| {
        change.apply(list, Quota::UNLIMITED).unwrap();
        for node in list.nodes().filter(|node| node.len() > 1) {
            assert!(node.len() <= Strict::max_entries(), "{change:?}");
            assert!(node.as_bytes().len() <= Strict::max_bytes(), "{change:?}");
        }
        Ok(())
    });
}

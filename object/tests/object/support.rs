use std::collections::HashSet;
use std::marker::PhantomData;

use redlet_object::{BaseProfile, DefaultHashBuilder, Encoding, Error, Limits, Profile, Value};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

/// Limits so small that a few operations cross each of them.
pub(crate) struct Tiny<B>(PhantomData<B>);

impl<B: BaseProfile> Profile for Tiny<B> {
    type Base = B;
    type Hasher = DefaultHashBuilder;

    fn limits() -> Limits {
        let mut limits = B::limits();
        (limits.list_entries, limits.list_bytes) = (4, 96);
        (limits.hash_entries, limits.set_entries, limits.sorted_set_entries) = (6, 6, 6);
        limits.intset_entries = 4;
        // Past what a ziplist can lose an entry beside without growing.
        (limits.hash_value, limits.set_value, limits.sorted_set_value) = (255, 255, 255);
        limits
    }

    fn hasher() -> DefaultHashBuilder {
        DefaultHashBuilder::with_seed(1)
    }
}

pub(crate) fn bytes(value: Value<'_>) -> Vec<u8> {
    value.text().to_vec()
}

pub(crate) fn element(rng: &mut Rng) -> Vec<u8> {
    let max_len = if rng.u8(..8) == 0 { 600 } else { 40 };
    inputs::element(rng, max_len)
}

/// The integer that `text` is the canonical form of.
pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    let parsed: i64 = str::from_utf8(text).ok()?.parse().ok()?;
    (parsed.to_string().as_bytes() == text).then_some(parsed)
}

pub(crate) fn checked_sum(stored: &[u8], by: i64) -> Result<i64, Error> {
    integer(stored).ok_or(Error::NotAnInteger)?.checked_add(by).ok_or(Error::Overflow)
}

/// The items that the Redis-style range from `start` to `stop` covers.
pub(crate) fn redis_range<T: Clone>(items: &[T], start: i64, stop: i64) -> Vec<T> {
    let absolute = |index: i64| i128::from(index) + if index < 0 { items.len() as i128 } else { 0 };
    let covered =
        (0..).zip(items).filter(|(at, _)| (absolute(start)..=absolute(stop)).contains(at));
    covered.map(|(_, item)| item.clone()).collect()
}

/// Reads `actual` from both ends with skips, and compares it with `expected`.
pub(crate) fn assert_walks_like<T: PartialEq + std::fmt::Debug, U>(
    mut actual: impl DoubleEndedIterator<Item = U> + ExactSizeIterator,
    own: impl Fn(U) -> T,
    expected: Vec<T>,
    rng: &mut Rng,
) {
    let mut expected = expected.into_iter();
    for _ in 0..expected.len() + 2 {
        assert_eq!(actual.len(), expected.len());
        let skip = rng.usize(..6).saturating_sub(3);
        if rng.bool() {
            assert_eq!(actual.nth(skip).map(&own), expected.nth(skip));
        } else {
            assert_eq!(actual.nth_back(skip).map(&own), expected.nth_back(skip));
        }
    }
}

/// Runs a whole scan.
pub(crate) fn scan_all(mut step: impl FnMut(u64) -> u64) {
    let mut cursor = step(0);
    while cursor != 0 {
        cursor = step(cursor);
    }
}

/// One of the five types beside its plain model.
pub(crate) trait Modelled: Default {
    type Model: Default + Clone;
    type Change: std::fmt::Debug;

    fn random_change(model: &Self::Model, rng: &mut Rng) -> Self::Change;

    /// Whether `change` must work on a full heap.
    fn is_removal(change: &Self::Change) -> bool;

    /// Makes the change and gives its answer as a number. It must not allocate on its own account.
    fn apply(&mut self, change: &Self::Change) -> Result<i64, Error>;

    fn apply_to_model(model: &mut Self::Model, change: &Self::Change) -> Result<i64, Error>;

    /// Compares every read with the model.
    fn check(&self, model: &Self::Model, rng: &mut Rng);

    fn layout(&self) -> (Encoding, usize);

    fn copy(&self) -> Result<Self, Error>;
}

/// Runs random changes. Each is first tried with its first allocation refused, then its second,
/// and so on, and must leave no trace until it succeeds. Removals always run on a full heap.
pub(crate) fn run_model<T: Modelled>(encodings: usize) {
    let (mut seen, mut refusals) = (HashSet::new(), 0);
    for_seeds(12, |rng| {
        let (mut value, mut model, mut live) = (T::default(), T::Model::default(), 0);
        for _ in 0..150 {
            let change = T::random_change(&model, rng);
            for granted in 0.. {
                let encoding = value.layout().0;
                let (result, usage) =
                    heap::measure(|| heap::refusing(granted..usize::MAX, || value.apply(&change)));
                live += usage.growth;
                assert_eq!(value.layout().1 as isize, live, "heap bytes after {change:?}");
                if result != Err(Error::OutOfMemory) {
                    assert_eq!(result, T::apply_to_model(&mut model, &change), "{change:?}");
                    break;
                }
                assert!(!T::is_removal(&change), "{change:?} needed memory");
                assert_eq!(value.layout().0, encoding, "failed {change:?}");
                value.check(&model, rng);
                refusals += 1;
            }
            value.check(&model, rng);
            seen.insert(value.layout().0);
            if rng.u8(..60) == 0 {
                check_copies(&value, &model, rng);
                live += heap::measure(|| value = T::default()).1.growth;
                assert_eq!(live, 0);
                model = T::Model::default();
            }
        }
    });
    assert_eq!(seen.len(), encodings, "{seen:?}");
    assert!(refusals > 0);
}

fn check_copies<T: Modelled>(value: &T, model: &T::Model, rng: &mut Rng) {
    let check = |_: &mut (), copy: Result<T, Error>| match copy {
        Ok(copy) => {
            assert_eq!(copy.layout().0, value.layout().0);
            copy.check(model, rng);
        }
        Err(error) => assert_eq!(error, Error::OutOfMemory),
    };
    heap::fail_each_allocation(|| (), |()| value.copy(), check);
}

/// The two methods of [`Modelled`] that every type spells the same.
macro_rules! layout_and_copy {
    () => {
        fn layout(&self) -> (redlet_object::Encoding, usize) {
            (self.encoding(), self.heap_bytes())
        }

        fn copy(&self) -> Result<Self, redlet_object::Error> {
            self.try_clone()
        }
    };
}
pub(crate) use layout_and_copy;

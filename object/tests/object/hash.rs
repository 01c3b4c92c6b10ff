use std::collections::BTreeMap;

use redlet_object::{Error, Hash, Profile, Value};
use redlet_testkit::{Rng, heap, inputs};

use crate::support::{Modelled, bytes, checked_sum, element, layout_and_copy, run_model, scan_all};

type Model = BTreeMap<Vec<u8>, Vec<u8>>;

#[derive(Debug)]
pub(crate) enum Change {
    Insert(Vec<u8>, Vec<u8>),
    InsertIfAbsent(Vec<u8>, Vec<u8>),
    Increment(Vec<u8>, i64),
    Remove(Vec<u8>),
    KeepValuesShorterThan(usize),
}

impl<P: Profile> Modelled for Hash<P> {
    type Model = Model;
    type Change = Change;

    fn random_change(model: &Model, rng: &mut Rng) -> Change {
        let known = model.keys().nth(rng.usize(..=2 * model.len())).cloned();
        let field = known.unwrap_or_else(|| element(rng));
        match rng.u8(..30) {
            0..=13 => Change::Insert(field, element(rng)),
            14..=17 => Change::InsertIfAbsent(field, element(rng)),
            18..=22 => Change::Increment(field, inputs::integer(rng)),
            23..=28 => Change::Remove(field),
            _ => Change::KeepValuesShorterThan(rng.usize(..30)),
        }
    }

    fn is_removal(change: &Change) -> bool {
        matches!(change, Change::Remove(_) | Change::KeepValuesShorterThan(_))
    }

    fn apply(&mut self, change: &Change) -> Result<i64, Error> {
        Ok(match change {
            Change::Insert(field, value) => self.insert(field, value)?.into(),
            Change::InsertIfAbsent(field, value) => self.insert_if_absent(field, value)?.into(),
            Change::Increment(field, by) => self.increment(field, *by)?,
            Change::Remove(field) => self.remove(field).into(),
            Change::KeepValuesShorterThan(len) => {
                self.retain(|_, value| value.len() < *len);
                0
            }
        })
    }

    fn apply_to_model(model: &mut Model, change: &Change) -> Result<i64, Error> {
        Ok(match change {
            Change::InsertIfAbsent(field, _) if model.contains_key(field) => 0,
            Change::Insert(field, value) | Change::InsertIfAbsent(field, value) => {
                model.insert(field.clone(), value.clone()).is_none().into()
            }
            Change::Increment(field, by) => {
                let sum = checked_sum(model.get(field).map_or(b"0", Vec::as_slice), *by)?;
                model.insert(field.clone(), sum.to_string().into());
                sum
            }
            Change::Remove(field) => model.remove(field).is_some().into(),
            Change::KeepValuesShorterThan(len) => {
                model.retain(|_, value| value.len() < *len);
                0
            }
        })
    }

    fn check(&self, model: &Model, rng: &mut Rng) {
        let mut scanned = Model::new();
        scan_all(|at| self.scan(at, |field, value| _ = scanned.insert(bytes(field), bytes(value))));
        assert_eq!(&scanned, model);
        assert_eq!(&Model::from_iter(self.iter().map(|(f, v)| (bytes(f), bytes(v)))), model);
        let other = element(rng);
        heap::full(|| {
            assert_eq!((self.len(), self.iter().len()), (model.len(), model.len()));
            assert_eq!((self.keys().len(), self.values().len()), (model.len(), model.len()));
            assert!(self.keys().zip(self.values()).eq(self));
            assert!(model.iter().all(|(field, value)| self.get(field) == Some(Value::from(value))));
            assert_eq!(self.contains_key(&other), model.contains_key(&other));
        });
    }

    layout_and_copy!();
}

fn matches_its_model<P: Profile>() {
    run_model::<Hash<P>>(2);
}
for_profiles!(matches_its_model);

fn extending_says_how_far_it_got<P: Profile>() {
    let entries = || (0..40).map(|n| (n, -n));
    let check = |hash: &mut Hash<P>, result: Result<(), redlet_object::Partial>| {
        assert_eq!(hash.len(), result.err().map_or(40, |partial| partial.completed()));
        assert!(entries().take(hash.len()).all(|(n, minus)| hash.get(n) == Some(minus.into())));
    };
    assert!(
        heap::fail_each_allocation(Hash::default, |hash| hash.try_extend(entries()), check) > 1
    );
}
for_profiles!(extending_says_how_far_it_got);

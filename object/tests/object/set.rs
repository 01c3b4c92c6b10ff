use std::collections::BTreeSet;

use redlet_object::{Error, Prng, Profile, Set};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::support::{Modelled, bytes, element, integer, layout_and_copy, run_model, scan_all};

type Model = BTreeSet<Vec<u8>>;

#[derive(Debug)]
pub(crate) enum Change {
    Insert(Vec<u8>),
    Remove(Vec<u8>),
    KeepShorterThan(usize),
}

impl<P: Profile> Modelled for Set<P> {
    type Model = Model;
    type Change = Change;

    fn random_change(model: &Model, rng: &mut Rng) -> Change {
        let all_integers = model.iter().all(|member| integer(member).is_some());
        let member = match model.iter().nth(rng.usize(..=3 * model.len())) {
            Some(known) => known.clone(),
            None if all_integers && rng.u8(..4) > 0 => inputs::integer(rng).to_string().into(),
            None => element(rng),
        };
        match rng.u8(..30) {
            0..=19 => Change::Insert(member),
            20..=28 => Change::Remove(member),
            _ => Change::KeepShorterThan(rng.usize(..9)),
        }
    }

    fn is_removal(change: &Change) -> bool {
        !matches!(change, Change::Insert(_))
    }

    fn apply(&mut self, change: &Change) -> Result<i64, Error> {
        match change {
            Change::Insert(member) => return self.insert(member).map(i64::from),
            Change::Remove(member) => return Ok(self.remove(member).into()),
            Change::KeepShorterThan(len) => self.retain(|member| member.len() < *len),
        }
        Ok(0)
    }

    fn apply_to_model(model: &mut Model, change: &Change) -> Result<i64, Error> {
        match change {
            Change::Insert(member) => return Ok(model.insert(member.clone()).into()),
            Change::Remove(member) => return Ok(model.remove(member).into()),
            Change::KeepShorterThan(len) => model.retain(|member| member.len() < *len),
        }
        Ok(0)
    }

    fn check(&self, model: &Model, rng: &mut Rng) {
        let mut scanned = Model::new();
        scan_all(|cursor| self.scan(cursor, |member| _ = scanned.insert(bytes(member))));
        assert_eq!(&scanned, model);
        assert_eq!(&Model::from_iter(self.iter().map(bytes)), model);
        let other = element(rng);
        heap::full(|| {
            assert_eq!((self.len(), self.iter().len()), (model.len(), model.len()));
            assert!(model.iter().all(|member| self.contains(member)));
            assert_eq!(self.contains(&other), model.contains(&other));
        });
    }

    layout_and_copy!();
}

fn matches_its_model<P: Profile>() {
    run_model::<Set<P>>(3);
}
for_profiles!(matches_its_model: embedded = Embedded, tiny_modern = Tiny<Modern>);

#[test]
fn matches_its_model_with_no_listpack_under_classic() {
    run_model::<Set<crate::support::Tiny<redlet_object::Classic>>>(2);
}

fn random_set<P: Profile>(rng: &mut Rng) -> (Set<P>, Model) {
    let prefix = inputs::pick(rng, &["", "", "m"]);
    let count = inputs::pick(rng, &[0, 3, 5, 40]);
    let model = Model::from_iter((0..count).map(|_| format!("{prefix}{}", rng.u8(..20)).into()));
    let mut set = Set::default();
    set.try_extend(&model).unwrap();
    (set, model)
}

fn popping_empties_it_on_a_full_heap<P: Profile>() {
    for_seeds(20, |rng| {
        let (mut set, mut model) = random_set::<P>(rng);
        let mut random = Prng::new(rng.u32(..));
        heap::full(|| {
            while let Some(known) = set.pop_random_with(&mut random, |m| model.remove(&*m.text())) {
                assert!(known);
                assert_eq!(set.len(), model.len());
            }
        });
        assert!(model.is_empty());
    });
}
for_profiles!(popping_empties_it_on_a_full_heap);

fn algebra_matches_the_model<P: Profile>() {
    type Operation<P> = fn([&Set<P>; 3]) -> Result<Set<P>, Error>;
    let mut failures = 0;
    for_seeds(25, |rng| {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| random_set::<P>(rng));
        let cases: [(Operation<P>, Model); 3] = [
            (|sets| Set::union(sets), &(&x | &y) | &z),
            (|sets| Set::intersection(sets), &(&x & &y) & &z),
            (|sets| Set::difference(sets), &(&x - &y) - &z),
        ];
        for (operation, expected) in cases {
            let check = |_: &mut (), result: Result<Set<P>, Error>| match result {
                Ok(set) => set.check(&expected, rng),
                Err(error) => assert_eq!(error, Error::OutOfMemory),
            };
            failures += heap::fail_each_allocation(|| (), |()| operation([&a, &b, &c]), check);
        }
        assert_eq!(heap::full(|| Set::common([&a, &b]).count()), (&x & &y).len());
    });
    assert!(failures > 0);
}
for_profiles!(algebra_matches_the_model);

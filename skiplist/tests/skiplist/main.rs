//! The list and the map against a sorted `Vec`, a full heap, and callers that misbehave.

#[cfg(feature = "aborting")]
mod aborting;
mod behaviour;
mod full_heap;
mod hostile;
mod map;
mod model;
#[cfg(feature = "serde")]
mod serde;

use std::hash::BuildHasher;

use redlet_skiplist::SkipList;

/// Members with their scores, kept in order.
#[derive(Clone, Debug, Default)]
struct Model(Vec<(Vec<u8>, f64)>);

impl Model {
    /// `len` members, with scores that sometimes tie.
    fn of(len: u32) -> Self {
        let mut model = Self::default();
        (0..len)
            .for_each(|n| _ = model.insert(format!("m{n:03}").as_bytes(), f64::from(n * 7 % 31)));
        model
    }

    fn rank(&self, member: &[u8]) -> Option<usize> {
        self.0.iter().position(|entry| entry.0 == member)
    }

    fn remove(&mut self, member: &[u8]) -> Option<f64> {
        self.rank(member).map(|rank| self.0.remove(rank).1)
    }

    fn insert(&mut self, member: &[u8], score: f64) -> Option<f64> {
        let old = self.remove(member);
        let rank = self.0.partition_point(|entry| (entry.1, &entry.0[..]) < (score, member));
        self.0.insert(rank, (member.into(), score));
        old
    }

    fn iter(&self) -> impl DoubleEndedIterator<Item = (&[u8], f64)> + Clone {
        self.0.iter().map(|(member, score)| (&member[..], *score))
    }

    fn to_list(&self) -> SkipList {
        SkipList::try_from_iter(self.iter()).unwrap()
    }
}

/// Checks the ground links both ways, the lanes (with `get` and `rank`) and the hash index.
#[track_caller]
fn assert_holds(list: &SkipList<impl BuildHasher>, model: &Model) {
    assert!(list.iter().eq(model.iter()), "{list:?} is not {model:?}");
    assert!(list.iter().rev().eq(model.iter().rev()));
    assert_eq!((list.first(), list.last()), (model.iter().next(), model.iter().next_back()));
    for (rank, (member, score)) in model.iter().enumerate() {
        assert_eq!((list.get(rank as i64), list.rank(member)), (Some((member, score)), Some(rank)));
        assert_eq!(list.rev_rank(member), Some(model.0.len() - 1 - rank));
        assert_eq!(list.score(member).map(f64::to_bits), Some(score.to_bits()));
    }
    assert_eq!((list.len(), list.get(list.len() as i64)), (model.0.len(), None));
}

//! The second half of a move, which takes the element out of its source.

use redlet_object::budget::{Pop, Removal};

use crate::{End, Error, Object, Profile, Value};

pub(super) trait Source<P: Profile> {
    /// Takes the memory that the removal needs, and returns the bytes that it will then free.
    fn prepare(&mut self, object: &mut Object<P>) -> Result<usize, Error>;

    /// Removes the element, whether or not that has been prepared.
    fn remove(&mut self, object: &mut Object<P>);
}

pub(super) struct FromList<P: Profile> {
    pub(super) end: End,
    pub(super) prepared: Option<Pop<P>>,
}

impl<P: Profile> Source<P> for FromList<P> {
    fn prepare(&mut self, object: &mut Object<P>) -> Result<usize, Error> {
        let pop = match (self.prepared.take(), self.end) {
            (Some(pop), _) => pop,
            (None, End::Front) => Pop::front(object.as_list()?)?,
            (None, End::Back) => Pop::back(object.as_list()?)?,
        };
        Ok(self.prepared.insert(pop).freed())
    }

    fn remove(&mut self, object: &mut Object<P>) {
        let Ok(list) = object.as_list_mut() else { return };
        match (self.prepared.take(), self.end) {
            (Some(pop), _) => pop.apply(list),
            (None, End::Front) => list.trim(1, -1),
            (None, End::Back) => list.trim(0, -2),
        }
    }
}

pub(super) struct FromSet<'v, P: Profile> {
    pub(super) member: Value<'v>,
    pub(super) prepared: Option<Removal<'v, P>>,
}

impl<P: Profile> Source<P> for FromSet<'_, P> {
    fn prepare(&mut self, object: &mut Object<P>) -> Result<usize, Error> {
        let removal = match self.prepared.take() {
            Some(removal) => removal,
            None => Removal::of(object.as_set_mut()?, self.member)?,
        };
        Ok(self.prepared.insert(removal).freed())
    }

    fn remove(&mut self, object: &mut Object<P>) {
        let Ok(set) = object.as_set_mut() else { return };
        match self.prepared.take() {
            Some(removal) => removal.apply(set),
            None => _ = set.remove(self.member),
        }
    }
}

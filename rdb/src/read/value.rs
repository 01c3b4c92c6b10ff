//! Builds an object by inserting each element, so that it takes its profile's encoding.

use redlet_object::{BaseProfile, Encoding, Hash, List, Object, Profile, Set, SortedSet, Style};

use super::Result;
use super::elements::{self, Elements};
use super::input::Input;
use super::layout::{Layout, Type};
use super::packed::Format;
use super::string::{Slot, skip_strings};
use crate::ErrorKind;

/// Reads a value. An empty collection is `None`.
pub(super) fn load<P: Profile>(input: &mut Input<'_>, of: Type) -> Result<Option<Object<P>>> {
    let (mut first, mut second) = (Slot::new(), Slot::new());
    let (mut object, layout) = match of {
        Type::Foreign(foreign) => return Err(ErrorKind::Unsupported(foreign.kind())),
        Type::String => {
            first.read(input)?;
            return Ok(Some(first.into_string()?.into()));
        }
        Type::List(layout) => (Object::from(List::default()), layout),
        Type::Hash(layout) => (Hash::default().into(), layout),
        Type::Set(layout) => (empty_set(layout).into(), layout),
        Type::SortedSet(layout) => (SortedSet::default().into(), layout),
    };
    let mut elements = Elements::new(layout);
    elements.start(input)?;
    let mut is_provisional = false;
    while elements.next(input, &mut first)? {
        let is_new = if let Ok(list) = object.as_list_mut() {
            list.push_back(first.value()).map(|()| true)
        } else if let Ok(set) = object.as_set_mut() {
            set.insert(first.value())
        } else if let Ok(hash) = object.as_hash_mut() {
            elements.partner(input, &mut second)?;
            hash.insert(first.value(), second.value())
        } else {
            let (set, score) = (object.as_sorted_set_mut()?, elements.score(input, &mut second)?);
            is_provisional |= unpack_for(set, score)?;
            set.insert(first.value(), score)
        };
        if !is_new? {
            return Err(ErrorKind::Duplicate);
        }
    }
    if is_provisional {
        repack(object.as_sorted_set_mut()?)?;
    }
    Ok((!object.is_empty()).then_some(object))
}

/// Passes over a value, allocating nothing.
pub(super) fn skip(input: &mut Input<'_>, of: Type) -> Result<()> {
    match of {
        Type::String => skip_strings(input, 1),
        Type::List(layout) | Type::Hash(layout) | Type::Set(layout) | Type::SortedSet(layout) => {
            elements::skip(input, layout)
        }
        Type::Foreign(foreign) => foreign.skip(input),
    }
}

/// A server keeps a listpack set in its order, which starting from an intset would lose.
fn empty_set<P: Profile>(layout: Layout) -> Set<P> {
    let keeps_order = P::Base::STYLE == Style::Modern && layout == Layout::Packed(Format::Listpack);
    if keeps_order { Set::empty_listpack() } else { Set::default() }
}

/// A listpack drops the sign of -0, which is wrong if later members make the set a skiplist. So
/// that score makes it one at once. Says whether it did.
fn unpack_for<P: Profile>(set: &mut SortedSet<P>, score: f64) -> Result<bool> {
    if score.to_bits() != (-0.0f64).to_bits() || set.encoding() != Encoding::Listpack {
        return Ok(false);
    }
    set.prepare_for(usize::MAX);
    if set.encoding() == Encoding::Skiplist { Ok(true) } else { Err(ErrorKind::OutOfMemory) }
}

/// Undoes [`unpack_for`] if the whole set turns out to fit a listpack.
#[inline(never)]
fn repack<P: Profile>(set: &mut SortedSet<P>) -> Result<()> {
    let mut packed = SortedSet::default();
    for (member, score) in set.iter() {
        packed.insert(member, score)?;
        if packed.encoding() == Encoding::Skiplist {
            return Ok(());
        }
    }
    *set = packed;
    Ok(())
}

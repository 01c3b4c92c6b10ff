//! Builds an object by inserting each element, so that it takes its profile's encoding.

use redlet_base::Error;
use redlet_object::{BaseProfile, Hash, List, Object, Profile, Set, SortedSet, Style};

use super::Result;
use super::elements::{self, Elements};
use super::input::Input;
use super::layout::{Layout, Type};
use super::packed::Format;
use super::string::{Slot, skip_strings};
use crate::ErrorKind;

/// Reads a value. An empty collection is `None`.
pub(super) fn load<P: Profile>(input: &mut Input<'_>, of: Type) -> Result<Option<Object<P>>> {
    let (mut object, layout) = match of {
        Type::Foreign(foreign) => return Err(ErrorKind::Unsupported(foreign.kind())),
        Type::String => return load_string(input),
        Type::List(layout) => (Object::from(List::default()), layout),
        Type::Hash(layout) => (Hash::default().into(), layout),
        Type::Set(layout) => (empty_set(layout).into(), layout),
        Type::SortedSet(layout) => (SortedSet::default().into(), layout),
    };
    if fill(&mut object, input, layout)? {
        object.as_sorted_set_mut()?.repack()?;
    }
    Ok((!object.is_empty()).then_some(object))
}

// The functions here are kept apart so that one's locals are not on the stack under another's.
#[inline(never)]
fn load_string<P: Profile>(input: &mut Input<'_>) -> Result<Option<Object<P>>> {
    let mut slot = Slot::new();
    slot.read(input)?;
    Ok(Some(slot.into_string()?.into()))
}

/// Inserts every element, and says whether [`unpack_for`] changed the encoding.
#[inline(never)]
fn fill<P: Profile>(object: &mut Object<P>, input: &mut Input<'_>, layout: Layout) -> Result<bool> {
    let (mut elements, mut first, mut second) = (Elements::new(layout), Slot::new(), Slot::new());
    let mut was_unpacked = false;
    elements.start(input)?;
    while elements.next(input, &mut first)? {
        let is_new = if let Ok(set) = object.as_sorted_set_mut() {
            let score = elements.score(input, &mut second)?;
            was_unpacked |= set.unpack_for(score)?;
            set.insert(first.value(), score)
        } else if let Ok(hash) = object.as_hash_mut() {
            elements.partner(input, &mut second)?;
            insert_field(hash, &first, &second)
        } else if let Ok(set) = object.as_set_mut() {
            set.insert(first.value())
        } else {
            push(object.as_list_mut()?, &first).map(|()| true)
        };
        if !is_new? {
            return Err(ErrorKind::Duplicate);
        }
    }
    Ok(was_unpacked)
}

#[inline(never)]
fn insert_field<P: Profile>(hash: &mut Hash<P>, field: &Slot, value: &Slot) -> Result<bool, Error> {
    hash.insert(field.value(), value.value())
}

#[inline(never)]
fn push<P: Profile>(list: &mut List<P>, element: &Slot) -> Result<(), Error> {
    list.push_back(element.value())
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

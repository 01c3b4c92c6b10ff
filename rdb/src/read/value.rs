//! Builds an object by inserting each element, so that it takes its profile's encoding.

use redlet_base::Error;
use redlet_object::rdb_support::Builder;
use redlet_object::{Hash, List, Object, Profile};

use super::Result;
use super::elements::{self, Elements};
use super::input::Input;
use super::layout::{Layout, Type};
use super::packed::Format;
use super::string::{Slot, skip_strings};
use crate::ErrorKind;

/// Reads a value. An empty collection is `None`.
pub(super) fn load<P: Profile>(input: &mut Input<'_>, of: Type) -> Result<Option<Object<P>>> {
    match of {
        Type::Foreign(foreign) => Err(ErrorKind::Unsupported(foreign.kind())),
        Type::String => load_string(input),
        _ => load_collection(input, of),
    }
}

// The functions here are kept apart so that one's locals are not on the stack under another's.
#[inline(never)]
fn load_string<P: Profile>(input: &mut Input<'_>) -> Result<Option<Object<P>>> {
    let mut slot = Slot::new();
    slot.read(input)?;
    Ok(Some(input.retry(|| slot.take_string())?.into()))
}

#[inline(never)]
fn load_collection<P: Profile>(input: &mut Input<'_>, of: Type) -> Result<Option<Object<P>>> {
    let (builder, layout) = &mut match of {
        Type::List(layout) => (Builder::List(List::default()), layout),
        Type::Hash(layout) => (Builder::Hash(Hash::default()), layout),
        Type::Set(layout) => (Builder::set(layout == Layout::Packed(Format::Listpack)), layout),
        Type::SortedSet(layout) => (Builder::sorted_set(), layout),
        Type::String | Type::Foreign(_) => return Ok(None),
    };
    let (mut elements, mut first, mut second) = (Elements::new(*layout), Slot::new(), Slot::new());
    elements.start(input)?;
    while elements.next(input, &mut first)? {
        let mut score = 0.0;
        match builder {
            Builder::Hash(_) => elements.partner(input, &mut second)?,
            Builder::SortedSet(_) => score = elements.score(input, &mut second)?,
            Builder::List(_) | Builder::Set(_) => {}
        }
        let is_new = input.retry(|| match builder {
            Builder::List(list) => push(list, &first).map(|()| true),
            Builder::Set(set) => set.insert(first.value()),
            Builder::Hash(hash) => hash.insert(first.value(), second.value()),
            Builder::SortedSet(set) => set.insert(first.value(), score),
        })?;
        if !is_new {
            return Err(ErrorKind::Duplicate);
        }
    }
    Ok(Some(input.retry(|| builder.finish())?).filter(|object| !object.is_empty()))
}

#[inline(never)]
fn push<P: Profile>(list: &mut List<P>, element: &Slot) -> Result<(), Error> {
    list.push_back(element.value())
}

/// Skips a value, allocating nothing.
pub(super) fn skip(input: &mut Input<'_>, of: Type) -> Result<()> {
    match of {
        Type::String => skip_strings(input, 1),
        Type::List(layout) | Type::Hash(layout) | Type::Set(layout) | Type::SortedSet(layout) => {
            elements::skip(input, layout)
        }
        Type::Foreign(foreign) => foreign.skip(input),
    }
}

//! Builds an object by inserting each entry, so that it takes its profile's encoding.
//!
//! Nothing else here names a profile or the kinds. Each use of a type is behind a test of `K`, which
//! is a constant, so the other types are not linked.

use redlet_object::kinds::Kinds;
use redlet_object::rdb_support::Builder;
use redlet_object::{Error, Kind, Object, ObjectMut, Profile};

use super::grammar::Rule;
use super::input::Input;
use super::value::ValueDecoder;
use super::{Fault, Result, require};
use crate::ErrorKind;

/// Reads a value. An empty collection is `None`.
///
/// `builder` keeps a part of a collection, for the call that resumes after an error.
#[inline(never)]
pub(super) fn load<P: Profile, K: Kinds>(
    value: &mut ValueDecoder,
    input: &mut Input<'_>,
    builder: &mut Option<Builder<P>>,
) -> Result<Option<Object<P>>> {
    let kind =
        value.of.kind::<K>().map_err(|what| input.progress.note(ErrorKind::Unsupported(what)))?;
    if kind == Kind::String {
        return load_string(value, input);
    }
    let collection = match builder {
        Some(collection) => collection,
        None => start(builder, kind, value.of.rule == Rule::Listpack),
    };
    while value.seek(input)? {
        let (is_new, heap_bytes) = insert::<P, K>(collection, value)?;
        require(is_new, Fault::Duplicate)?;
        require(heap_bytes <= input.progress.max_collection_bytes, Fault::TOO_LARGE)?;
        value.advance();
    }
    value.free_slots();
    finish::<P, K>(builder)
}

fn load_string<P: Profile>(
    value: &mut ValueDecoder,
    input: &mut Input<'_>,
) -> Result<Option<Object<P>>> {
    value.read_string(input)?;
    Ok(Some(value.first.take_string()?.into()))
}

#[inline(never)]
fn start<P: Profile>(
    builder: &mut Option<Builder<P>>,
    kind: Kind,
    is_listpack: bool,
) -> &mut Builder<P> {
    builder.insert(Builder::new(kind, is_listpack))
}

/// Inserts the entry that has been read. Returns whether it is new, and the collection's heap bytes.
fn insert<P: Profile, K: Kinds>(
    builder: &mut Builder<P>,
    value: &ValueDecoder,
) -> Result<(bool, usize)> {
    let first = value.field();
    let object = match builder {
        Builder::Object(object) => object,
        Builder::SortedSet(set) if K::includes(Kind::SortedSet) => {
            return Ok((set.insert(first, value.second.score()?)?, set.heap_bytes()));
        }
        Builder::SortedSet(_) => return Err(Error::WrongType.into()),
    };
    Ok(match object.view_mut() {
        ObjectMut::List(list) if K::includes(Kind::List) => {
            list.push_back(first).map(|()| (true, list.heap_bytes()))?
        }
        ObjectMut::Set(set) if K::includes(Kind::Set) => (set.insert(first)?, set.heap_bytes()),
        ObjectMut::Hash(hash) if K::includes(Kind::Hash) => {
            (hash.insert(first, value.field_value())?, hash.heap_bytes())
        }
        _ => return Err(Error::WrongType.into()),
    })
}

#[inline(never)]
fn finish<P: Profile, K: Kinds>(builder: &mut Option<Builder<P>>) -> Result<Option<Object<P>>> {
    let object = builder.as_mut().map(Builder::finish::<K>).transpose()?;
    *builder = None;
    Ok(object.filter(|object| !object.is_empty()))
}

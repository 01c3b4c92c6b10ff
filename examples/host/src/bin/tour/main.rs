//! A tour of the encodings: their bytes, and when each type changes from one to the next.

use redlet_intset::Intset;
use redlet_listpack::Listpack;
use redlet_object::{Classic, Embedded, Modern, Profile};
use redlet_object::{Error, Hash, List, Object, Set, SortedSet, Str};
use redlet_ziplist::Ziplist;

fn main() -> Result<(), Error> {
    let (mut listpack, mut ziplist, mut intset) = (Listpack::new(), Ziplist::new(), Intset::new());
    listpack.try_extend(["hi", "7"])?;
    ziplist.try_extend(["hi", "7"])?;
    intset.try_extend([300, 7])?;
    println!("A small collection is one block, with the same bytes as in Redis.");
    println!("  listpack {listpack:?}: {:02x?}", listpack.as_bytes());
    println!("  ziplist {ziplist:?}: {:02x?}", ziplist.as_bytes());
    println!("  intset {intset:?}: {:02x?}", intset.as_bytes());

    println!("\nA string's encoding depends on its text.");
    for text in ["42", "042", "any text of more than 44 bytes is held in an sds"] {
        println!("  {text:?} is {}", Str::try_from_value(text)?.encoding());
    }

    println!("\nEmbedded, the default profile, keeps every block small.");
    grow_each_type::<Embedded>()?;
    println!("\nModern converts where Redis 7.2 and Valkey do.");
    grow_each_type::<Modern>()?;
    println!("\nClassic has the encodings of older Redis.");
    grow_each_type::<Classic>()
}

fn grow_each_type<P: Profile>() -> Result<(), Error> {
    let name = |number| format!("dev:{number:04}");
    grow::<P, _>("list", List::default(), |it, n| it.as_list_mut()?.push_back(&name(n)))?;
    grow::<P, _>("hash", Hash::default(), |it, n| it.as_hash_mut()?.insert(&name(n), n))?;
    grow::<P, _>("set of integers", Set::default(), |it, n| it.as_set_mut()?.insert(n))?;
    grow::<P, _>("set of text", Set::default(), |it, n| it.as_set_mut()?.insert(&name(n)))?;
    grow::<P, _>("sorted set", SortedSet::default(), |it, n| {
        it.as_sorted_set_mut()?.insert(&name(n), n.into())
    })
}

/// Adds 1,000 elements to an empty collection, and prints each encoding that it takes.
fn grow<P: Profile, T>(
    label: &str,
    empty: impl Into<Object<P>>,
    add: impl Fn(&mut Object<P>, i32) -> Result<T, Error>,
) -> Result<(), Error> {
    let mut object = empty.into();
    print!("  {label:16} {}", object.encoding());
    for number in 0..1000 {
        let before = object.encoding();
        add(&mut object, number)?;
        if object.encoding() != before {
            print!(" -> {} at length {}", object.encoding(), object.len());
        }
    }
    println!();
    Ok(())
}

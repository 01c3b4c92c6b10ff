//! The reader streams a packed block, and a view checks it whole. They must always agree.

use redlet_intset::{Intset, IntsetView};
use redlet_listpack::{Format, ListpackFormat, Packed, PackedView};
use redlet_rdb::{Defect, ErrorKind};
use redlet_testkit::{Rng, for_seeds, inputs};
use redlet_ziplist::{ZiplistFormat, ZiplistView};

use crate::bytes::{compressed, hex, length, restore};
use crate::damage::corruptions;
use crate::model::{Model, text};

// What precedes the block in a value: the type and, for a list, the start of its only node.
const ZIPLIST_NODE: &str = "0e 01";
const LISTPACK_NODE: &str = "12 01 02";
const INTSET: &str = "0b";

/// Loads `block` both plain and compressed. `viewed` is `None` if its view refused it.
fn assert_agree(prefix: &str, block: &[u8], viewed: Option<Model>) {
    let plain = [length(block.len()), block.into()].concat();
    for string in [plain, compressed(block, 1)] {
        let loaded = restore(&[hex(prefix), string].concat());
        let agree = match (&viewed, &loaded) {
            (Some(viewed), Ok(loaded)) => viewed == loaded,
            (Some(Model::List(elements)), Err(ErrorKind::Empty)) => elements.is_empty(),
            (Some(Model::Set(members)), Err(ErrorKind::Empty)) => members.is_empty(),
            (None, Err(ErrorKind::Malformed(_))) => true,
            _ => false,
        };
        assert!(agree, "{block:02x?}: the view gives {viewed:?}, and the reader {loaded:?}");
    }
}

/// The block itself, every change of one byte, and every prefix.
fn variants(block: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (1..=block.len()).map(|len| block[..len].to_vec()).chain(corruptions(block))
}

/// Every prefix of a list that holds a size, given the right size and a terminator.
fn resealed_prefixes(block: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (4..block.len())
        .map(|len| [&(len as u32 + 1).to_le_bytes()[..], &block[4..len], &[0xff]].concat())
}

fn lists_agree<F: Format>(prefix: &str, rng: &mut Rng) {
    let mut list = Packed::<F>::new();
    for _ in 0..rng.u8(..5) {
        let max_len = inputs::pick(rng, &[8, 8, 70, 260]);
        list.push_back(&inputs::element(rng, max_len)).unwrap();
    }
    for block in variants(list.as_bytes()).chain(resealed_prefixes(list.as_bytes())) {
        let view = PackedView::<F>::new(&block).ok();
        assert_agree(prefix, &block, view.map(|view| Model::List(view.iter().map(text).collect())));
    }
}

#[test]
fn a_ziplist_loads_exactly_when_its_view_opens() {
    for_seeds(30, |rng| lists_agree::<ZiplistFormat>(ZIPLIST_NODE, rng));
}

#[test]
fn a_listpack_loads_exactly_when_its_view_opens() {
    for_seeds(30, |rng| lists_agree::<ListpackFormat>(LISTPACK_NODE, rng));
}

#[test]
fn an_intset_loads_exactly_when_its_view_opens() {
    for_seeds(30, |rng| {
        let mut set = Intset::new();
        for _ in 0..rng.u8(..5) {
            set.insert(inputs::integer(rng)).unwrap();
        }
        for block in variants(set.as_bytes()) {
            let members = |view: IntsetView<'_>| view.iter().map(|it| text(it.into())).collect();
            assert_agree(INTSET, &block, IntsetView::new(&block).ok().map(members).map(Model::Set));
        }
    });
}

#[test]
fn an_empty_ziplist_with_a_wrong_tail_is_refused() {
    let empty = "0b 00 00 00 63 00 00 00 00 00 ff";
    assert_eq!(ZiplistView::new(&hex(empty)).unwrap_err().defect(), Defect::WrongTail);
    let list = hex(&format!("0e 02 0b {empty} 0d 0d 00 00 00 0a 00 00 00 01 00 00 f2 ff"));
    assert_eq!(restore(&list), Err(ErrorKind::Malformed(Defect::WrongTail)));
}

//! Taking replies apart.

use std::mem;

use anyhow::{Result, bail};
use redlet_listpack::ListpackView;
use redlet_servers::Reply;

use crate::word;

/// The items of an array of bulk strings.
pub(crate) fn strings(reply: Reply) -> Result<Vec<Vec<u8>>> {
    match reply {
        Reply::Array(items) => items.into_iter().map(Reply::into_bytes).collect(),
        reply => bail!("expected an array, got {reply:?}"),
    }
}

/// The next cursor and the items of one page of a scan.
pub(crate) fn page(reply: &Reply) -> Option<(&[u8], &Reply)> {
    match reply {
        Reply::Array(parts) if let [Reply::Bulk(cursor), items] = &parts[..] => {
            Some((cursor, items))
        }
        _ => None,
    }
}

/// A `DUMP` payload without its version and checksum.
pub(crate) fn payload_body(payload: &[u8]) -> &[u8] {
    &payload[..payload.len().saturating_sub(10)]
}

/// The members and scores, as they are spelled, in the body of a listpack sorted set's payload.
pub(crate) fn packed_scores(body: &[u8]) -> Option<Reply> {
    // After the type, a length of 6, 14 or 32 bits.
    let ([17, ..0x40, bytes @ ..]
    | [17, 0x40..0x80, _, bytes @ ..]
    | [17, 0x80, _, _, _, _, bytes @ ..]) = body
    else {
        return None;
    };
    let entries = ListpackView::new(bytes).ok()?.iter();
    Some(Reply::Array(entries.map(|entry| Reply::Bulk(word(entry))).collect()))
}

pub(crate) fn same_kind(ours: &Reply, theirs: &Reply) -> bool {
    mem::discriminant(ours) == mem::discriminant(theirs)
}

/// Whether they are of the same kind, and so is each item that they hold.
pub(crate) fn same_shape(ours: &Reply, theirs: &Reply) -> bool {
    let [our_items, their_items] = [ours, theirs].map(|it| it.items().unwrap_or_default());
    same_kind(ours, theirs)
        && our_items.len() == their_items.len()
        && our_items.iter().zip(their_items).all(|(ours, theirs)| same_shape(ours, theirs))
}

/// An array, a map or a set with its entries, of `width` items each, in order.
pub(crate) fn sorted(reply: &Reply, width: usize) -> Reply {
    let sort = |items: &[Reply]| {
        let mut entries: Vec<_> = items.chunks(width).collect();
        entries.sort_unstable();
        entries.concat()
    };
    match reply {
        Reply::Array(items) => Reply::Array(sort(items)),
        Reply::Map(items) => Reply::Map(sort(items)),
        Reply::Set(items) => Reply::Set(sort(items)),
        _ => reply.clone(),
    }
}

//! Taking replies apart.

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

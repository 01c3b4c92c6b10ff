//! Taking replies apart.

use anyhow::{Result, bail};
use redlet_servers::Reply;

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

use redlet_keyspace::{Error, Text};
use redlet_sds::Sds;

use super::Arguments;
use super::arguments::{length_prefix, stored_len};
use crate::Reply;
use crate::failure::{Failure, Outcome};

/// The requests of a transaction, in one block. Each is stored as an argument is.
#[derive(Debug)]
pub(crate) struct Queue {
    stored: Sds,
    len: usize,
    max_bytes: usize,
}

impl Queue {
    pub(crate) const fn new(max_bytes: usize) -> Self {
        Self { stored: Sds::new(), len: 0, max_bytes }
    }

    pub(crate) const fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn push(&mut self, request: &Arguments<'_>, reply: &mut Reply<'_>) -> Outcome {
        let (bytes, used) = (request.stored(), self.stored.len());
        let (needed, allowed) = (stored_len(bytes.len()), self.max_bytes.saturating_sub(used));
        if needed > allowed {
            let limit = Text::from(self.max_bytes as u64);
            return Err(reply.refuse("ERR the transaction is larger than ", &limit, &[" bytes"]));
        }
        self.append(bytes, needed).map_err(|_| Failure::new("OOM no memory to queue the command"))
    }

    fn append(&mut self, bytes: &[u8], needed: usize) -> Result<(), Error> {
        let stored = &mut self.stored;
        if needed > stored.capacity().saturating_sub(stored.len()) {
            // The queue takes memory that its own writes may need, so it grows by only an eighth.
            let ample = needed.saturating_add(stored.len() / 8);
            stored.try_reserve_exact(ample).or_else(|_| stored.try_reserve_exact(needed))?;
        }
        length_prefix(bytes.len()).try_for_each(|byte| stored.append(&[byte]))?;
        stored.append(bytes)?;
        self.len += 1;
        Ok(())
    }

    pub(crate) fn requests(&self) -> impl ExactSizeIterator<Item = Arguments<'_>> {
        Arguments::new(&self.stored, self.len).map(Arguments::counted)
    }
}

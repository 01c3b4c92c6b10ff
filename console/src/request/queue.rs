use alloc::vec::Vec;

use redlet_keyspace::Text;

use super::Arguments;
use super::arguments::{length_prefix, stored_len};
use crate::Reply;
use crate::failure::{Failure, Outcome, ensure};

/// The requests of a transaction, in one block. Each is stored as an argument is.
#[derive(Debug)]
pub(crate) struct Queue {
    stored: Vec<u8>,
    len: usize,
    max_bytes: usize,
}

impl Queue {
    pub(crate) const fn new(max_bytes: usize) -> Self {
        Self { stored: Vec::new(), len: 0, max_bytes }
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
        if needed > self.stored.capacity() - used {
            // The queue takes memory that its own writes may need, so it grows by only an eighth.
            let ample = needed.saturating_add(used / 8).min(allowed);
            let mut reserve = |more| self.stored.try_reserve_exact(more).is_ok();
            let error = Failure::new("OOM no memory to queue the command");
            ensure(reserve(ample) || reserve(needed), error)?;
        }
        length_prefix(bytes.len()).for_each(|byte| self.stored.push(byte));
        self.stored.extend_from_slice(bytes);
        self.len += 1;
        Ok(())
    }

    pub(crate) fn requests(&self) -> impl Iterator<Item = Arguments<'_>> {
        Arguments::new(&self.stored, self.len).map(Arguments::counted)
    }
}

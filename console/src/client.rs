//! What is kept for a client from one request to the next.

use crate::failure::Outcome;
use crate::reply::Protocol;
use crate::request::Queue;
use crate::{Arguments, Reply};

#[derive(Debug)]
pub(crate) struct Client {
    /// It counts from 1, and is 0 until the client has been counted.
    pub(crate) id: u32,
    pub(crate) protocol: Protocol,
    pub(crate) transaction: Option<Transaction>,
    /// The limit on a transaction's queue.
    pub(crate) transaction_bytes: usize,
    /// What `EXEC` has left for `Service::serve` to run.
    #[cfg(feature = "embedded-io-async-07")]
    pub(crate) accepted: Option<crate::stream::Accepted>,
}

/// The state between `MULTI` and `EXEC`.
#[derive(Debug)]
pub(crate) struct Transaction {
    /// It is `None` after an error, since nothing will run then.
    pub(crate) queue: Option<Queue>,
    /// `MULTI` supplies this, so that a firmware without transactions links no queue.
    pub(crate) enqueue: Enqueue,
}

/// Queues a request and answers it. It is given the command's name if that may not be queued.
type Enqueue = fn(&mut Option<Queue>, &Arguments<'_>, Option<&str>, &mut Reply<'_>) -> Outcome;

impl Client {
    pub(crate) const fn new(transaction_bytes: usize) -> Self {
        Self {
            id: 0,
            protocol: Protocol::Resp2,
            transaction: None,
            transaction_bytes,
            #[cfg(feature = "embedded-io-async-07")]
            accepted: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.transaction_bytes);
    }

    /// Makes the next `EXEC` run nothing, if a transaction is open.
    pub(crate) fn abort_transaction(&mut self) {
        if let Some(transaction) = &mut self.transaction {
            transaction.queue = None;
        }
    }
}

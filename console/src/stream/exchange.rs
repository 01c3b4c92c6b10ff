//! Answering one request, whose reply may be larger than the memory for it.
//!
//! A read gives the same bytes whenever it is run on the same data. So while the keyspace is
//! locked, it can be run again for each part of its reply.

use embedded_io_async::Write;
use redlet_keyspace::{Keyspace, Profile};

use super::Held;
use super::transaction::{Accepted, Unfinished};
use crate::command::Class;
use crate::dispatch::{Context, Shared};
use crate::reply::{Measure, Output};
use crate::{Arguments, Flow};

/// Other tasks wait while parts are sent, and a client can ask for a reply of any size. So a reply
/// above this must also be at most [`BYTES_PER_STORED_BYTE`] times the size of the keyspace.
const ALWAYS_ALLOWED_BYTES: usize = 64 << 10;
/// This is more than any encoding packs a reply by.
const BYTES_PER_STORED_BYTE: usize = 8;

/// Answers a request. The reply, or the last part of it, is left in `held`.
pub(super) async fn exchange<P: Profile, W: Write>(
    context: &mut Context<'_, P>,
    keys: &mut Keyspace<P>,
    args: Arguments<'_>,
    held: &mut Held,
    stream: &mut W,
) -> Result<Flow, W::Error> {
    keys.set_time(context.host.now());
    let flow = answer(context, keys, args, held, stream).await?;
    if let Some(Accepted { queue, reply_bytes }) = &context.client.accepted.take() {
        let mut rest = Unfinished { context, keys, requests: queue.requests() };
        while rest.requests.len() > 0 {
            if !held.reserve(*reply_bytes) {
                held.send(stream).await?;
            }
            let Some(args) = rest.requests.next() else { break };
            let _ = answer(rest.context, rest.keys, args, held, stream).await?;
        }
    }
    Ok(flow)
}

/// Runs one command, and adds its reply to `held`. It sends only if the reply does not fit.
async fn answer<P: Profile, W: Write>(
    context: &mut Context<'_, P>,
    keys: &mut Keyspace<P>,
    args: Arguments<'_>,
    held: &mut Held,
    stream: &mut W,
) -> Result<Flow, W::Error> {
    let (before, start) = (context.shared.clone(), held.len());
    let answered = context.answer(keys, args.clone(), held);
    if held.is_closed() {
        let mut read = Repeated { context, keys, args, before };
        if answered.class == Some(Class::Read) && read.is_within_limit() {
            let mut written = held.len() - start;
            while held.is_closed() {
                held.send(stream).await?;
                read.run(&mut Skipping { bytes: written, held });
                written += held.len();
            }
        } else {
            held.give_up(start, !matches!(answered.class, Some(Class::Read | Class::Query)));
        }
    }
    Ok(answered.flow)
}

/// A read that can be run again.
struct Repeated<'a, 'c, P: Profile> {
    context: &'a mut Context<'c, P>,
    keys: &'a mut Keyspace<P>,
    args: Arguments<'a>,
    /// The service as the request found it, so that every run makes the same random choices.
    before: Shared<P>,
}

impl<P: Profile> Repeated<'_, '_, P> {
    fn run(&mut self, output: &mut dyn Output) {
        self.context.shared.clone_from(&self.before);
        self.context.answer(self.keys, self.args.clone(), output);
    }

    fn is_within_limit(&mut self) -> bool {
        let limit = self.keys.heap_bytes().saturating_mul(BYTES_PER_STORED_BYTE);
        let mut measure = Measure::up_to(limit.max(ALWAYS_ALLOWED_BYTES));
        self.run(&mut measure);
        !measure.is_closed()
    }
}

/// Drops the `bytes` that earlier parts have sent, and holds as much of the rest as fits.
struct Skipping<'a> {
    bytes: usize,
    held: &'a mut Held,
}

impl Output for Skipping<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.held.write(bytes.get(self.bytes..).unwrap_or_default());
        self.bytes = self.bytes.saturating_sub(bytes.len());
    }

    fn is_closed(&self) -> bool {
        self.held.is_closed()
    }
}

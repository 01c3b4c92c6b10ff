//! `EXEC`, when replies wait in memory.

use redlet_keyspace::{Keyspace, Profile};

use super::held::SHORT_REPLY_BYTES;
use crate::call::is;
use crate::command::Class;
use crate::dispatch::{self, Context};
use crate::failure::{Failure, Outcome, ensure};
use crate::reply::{MAX_REPLY_BYTES, Measure, Output};
use crate::request::Queue;
use crate::{Arguments, Call};

/// A transaction that is about to run.
#[derive(Debug)]
pub(crate) struct Accepted {
    pub(super) queue: Queue,
    /// The longest reply that cannot be sent in parts. This much has been reserved.
    pub(super) reply_bytes: usize,
}

/// Leaves `queue` with the client, to be run, if there is memory for each of its replies.
pub(crate) fn accept<P: Profile>(call: &mut Call<'_, P>, queue: Queue) -> Outcome {
    let Call { keys, reply, context, .. } = call;
    let (mut reply_bytes, mut written) = (SHORT_REPLY_BYTES, 0);
    for args in queue.requests() {
        // A rehearsal does not see what earlier commands write, and the reply may hold that.
        if let Some(bytes) = rehearse(context, keys, args.clone()) {
            reply_bytes = reply_bytes.max(bytes.saturating_add(written));
        }
        written = args.skip(2).fold(written, |sum, word| sum + word.len() + "$123\r\n\r\n".len());
    }
    let error = "EXECABORT Transaction discarded because there is no memory to hold its replies";
    ensure(reply.output.reserve(reply_bytes), Failure::new(error))?;
    reply.delegated_array(queue.len());
    context.client.accepted = Some(Accepted { queue, reply_bytes });
    Ok(())
}

/// Measures a reply that may be long and cannot be sent in parts. It changes no data.
fn rehearse<P: Profile>(
    context: &mut Context<'_, P>,
    keys: &mut Keyspace<P>,
    args: Arguments<'_>,
) -> Option<usize> {
    let (shared, mut measure) = (&mut context.shared.clone(), Measure::up_to(MAX_REPLY_BYTES));
    let mut context = Context { host: context.host, shared, client: context.client };
    let call = &mut context.call(keys, args, &mut measure);
    let command = dispatch::find(call).ok()?;
    let must_fit = match command.class {
        Class::Take if command.name == "set" => call.args.clone().any(|word| is(word, "get")),
        class => matches!(class, Class::Query | Class::Take | Class::Setup),
    };
    must_fit.then(|| _ = (command.run)(call)).map(|()| measure.bytes)
}

/// The requests of a running transaction. Those that are left when it is dropped still run, so that
/// neither a failed stream nor a dropped future leaves half of a transaction.
pub(super) struct Unfinished<'a, 'c, P: Profile, I: Iterator<Item = Arguments<'a>>> {
    pub(super) context: &'a mut Context<'c, P>,
    pub(super) keys: &'a mut Keyspace<P>,
    pub(super) requests: I,
}

impl<'a, P: Profile, I: Iterator<Item = Arguments<'a>>> Drop for Unfinished<'a, '_, P, I> {
    fn drop(&mut self) {
        for args in &mut self.requests {
            self.context.answer(self.keys, args, &mut Nobody);
        }
    }
}

/// The output for a client that has gone.
struct Nobody;

impl Output for Nobody {
    fn write(&mut self, _: &[u8]) {}

    fn is_closed(&self) -> bool {
        true
    }
}

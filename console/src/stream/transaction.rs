//! `EXEC`, when its replies must all fit in memory.

use redlet_keyspace::{Keyspace, Profile};

use super::held::SHORT_REPLY_BYTES;
use crate::command::Class;
use crate::dispatch::{self, Context};
use crate::failure::{Failure, Outcome, ensure};
use crate::reply::{Measure, Output};
use crate::request::Queue;
use crate::{Arguments, Call};

const SKIPPED: &[u8] = b"-OOM not run: a reply did not fit\r\n";

/// Runs the requests of `queue` if there is memory for their replies, and otherwise none of them.
pub(crate) fn execute<P: Profile>(call: &mut Call<'_, P>, queue: &Queue) -> Outcome {
    let Call { keys, reply, context, .. } = call;
    let (mut needed, mut written) = (SHORT_REPLY_BYTES, 0);
    let mut reads_after_writing = false;
    for args in queue.requests() {
        let (class, bytes) = rehearse(context, keys, args.clone());
        needed = needed.saturating_add(bytes.max(SHORT_REPLY_BYTES));
        reads_after_writing |= written > 0 && matches!(class, Class::Read | Class::Take);
        if matches!(class, Class::Write | Class::Take) {
            written = args.fold(written, |sum, word| sum + word.len() + "$123\r\n\r\n".len());
        }
    }
    // The rehearsal did not see what the transaction writes, and a later command may return that.
    needed = needed.saturating_add(if reads_after_writing { written } else { 0 });
    let error = "EXECABORT Transaction discarded because there is no memory to hold its replies";
    ensure(reply.output.held().is_some_and(|held| held.try_reserve(needed)), Failure::new(error))?;

    reply.delegated_array(queue.len());
    let Some(held) = reply.output.held() else { return Ok(()) };
    let mut is_whole = true;
    for (later, args) in (0..queue.len()).rev().zip(queue.requests()) {
        held.begin_command(later);
        // A later command may delete what the client has just failed to get, so none may run.
        if is_whole {
            let class = context.answer(keys, args, held).class;
            is_whole = held.end_command(class == Some(Class::Read));
        } else {
            held.write(SKIPPED);
        }
    }
    Ok(())
}

/// Returns a request's class, and the bytes of its reply if that may be long. It changes no data.
fn rehearse<P: Profile>(
    context: &mut Context<'_, P>,
    keys: &mut Keyspace<P>,
    args: Arguments<'_>,
) -> (Class, usize) {
    let (shared, mut measure) = (&mut context.shared.clone(), Measure::default());
    let mut context = Context { host: context.host, shared, client: context.client };
    let call = &mut context.call(keys, args, &mut measure);
    let Ok(command) = dispatch::find(call) else { return (Class::Read, 0) };
    if matches!(command.class, Class::Read | Class::Take | Class::Setup) {
        let _ = (command.run)(call);
    }
    (command.class, measure.bytes)
}

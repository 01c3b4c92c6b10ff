//! `MULTI`, `EXEC` and `DISCARD`.

use redlet_keyspace::Profile;

use super::connection::acknowledge;
use crate::client::Transaction;
use crate::failure::{Failure, Outcome, ensure};
use crate::request::Queue;
use crate::{Arguments, Call, Reply};

const NO_MULTI: Failure = Failure::new("ERR EXEC without MULTI");
const ABORTED: Failure =
    Failure::new("EXECABORT Transaction discarded because of previous errors.");

// `EXEC` counts its own arguments, because too many also end the transaction.
table!(commands {
    "multi", 1, Alone => begin;
    "exec", -1, Control => execute;
    "discard", 1, Control => discard;
    "unwatch", 1, Read => acknowledge;
});

// Every service has these behind its groups. A client sends a whole transaction before it reads a
// reply, so to refuse `MULTI` alone would let the writes run.
table!(fallbacks {
    "multi", 1, Alone => refuse_until_the_end;
    "exec", -1, Control => |call| Err(call.context.client.transaction.take().map_or(NO_MULTI, |_| ABORTED));
    "discard", 1, Control => discard;
    "watch", -2, Alone => |_| Err(Failure::new("ERR WATCH is not supported: Redlet leaves it out"));
});

fn begin<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let client = &mut call.context.client;
    let queue = Some(Queue::new(client.transaction_bytes));
    client.transaction = Some(Transaction { queue, enqueue });
    acknowledge(call)
}

fn enqueue(
    queue: &mut Option<Queue>,
    request: &Arguments<'_>,
    barred: Option<&str>,
    reply: &mut Reply<'_>,
) -> Outcome {
    if let Some(name) = barred {
        let after = ["' not allowed inside a transaction"];
        return Err(reply.refuse("ERR Command '", name.as_bytes(), &after));
    }
    queue.as_mut().map_or(Ok(()), |queue| queue.push(request, reply))?;
    reply.status("QUEUED");
    Ok(())
}

fn refuse_until_the_end<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    const LEFT_OUT: Failure =
        Failure::new("ERR this console has no transactions: nothing runs until EXEC or DISCARD");
    let transaction = Transaction { queue: None, enqueue: |_, _, _, _| Err(LEFT_OUT) };
    call.context.client.transaction = Some(transaction);
    Err(LEFT_OUT)
}

fn discard<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    call.context.client.transaction.take().ok_or(Failure::new("ERR DISCARD without MULTI"))?;
    acknowledge(call)
}

/// Ends the transaction, and returns its requests if they may run.
fn end<P: Profile>(call: &mut Call<'_, P>) -> Outcome<Queue> {
    let transaction = call.context.client.transaction.take();
    let error =
        "EXECABORT Transaction discarded because of: wrong number of arguments for 'exec' command";
    ensure(!call.args.remain(), Failure::new(error))?;
    let queue = transaction.ok_or(NO_MULTI)?.queue;
    queue.ok_or(ABORTED)
}

fn execute<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let queue = end(call)?;
    #[cfg(feature = "embedded-io-async-07")]
    if call.reply.output.is_bounded() {
        return crate::stream::accept(call, queue);
    }
    let Call { keys, reply, context, .. } = call;
    reply.delegated_array(queue.len());
    queue.requests().for_each(|args| _ = context.answer(keys, args, reply.output));
    Ok(())
}

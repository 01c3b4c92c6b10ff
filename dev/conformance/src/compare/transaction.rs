//! How transactions are compared.
//!
//! What a server may be asked depends on the data at that moment, and a transaction hides the data
//! until it ends. So Redlet first runs a transaction's commands one by one, with their probes. Then
//! a new Redlet and the server are each sent all of them between `MULTI` and `EXEC`.

use std::mem;

use redlet_servers::Reply;

use super::exchange::{Exchange, Route};
use crate::{Command, Profile, Redlet, command};

pub(super) fn begins(command: &Command) -> bool {
    command.len() == 1 && command.is("MULTI")
}

/// An `EXEC` with arguments ends a transaction too, but a `DISCARD` with arguments does not.
pub(super) fn ends(command: &Command) -> bool {
    command.is("EXEC") || command.is("QUIT") || (command.len() == 1 && command.is("DISCARD"))
}

pub(super) fn is_queued(reply: &Reply) -> bool {
    matches!(reply, Reply::Status(status) if status == "QUEUED")
}

/// Whether `command` would be refused as it is queued, which aborts a transaction.
pub(super) fn would_abort(command: &Command, redlet: &mut Redlet) -> bool {
    let [_, reply, _] =
        [&command!["MULTI"], command, &command!["DISCARD"]].map(|it| redlet.call(it));
    !is_queued(&reply)
}

/// Replaces Redlet's replies with those that it gives when the transactions are real.
pub(super) fn replay(profile: Profile, exchanges: &mut [Exchange]) {
    let mut redlet = Redlet::new(profile);
    let mut sent: Vec<_> =
        exchanges.iter_mut().filter(|it| it.route != Route::ServerOnly).collect();
    let mut replies: Vec<_> = sent.iter().map(|it| redlet.converse(&it.command)).collect();
    unfold(sent.iter().map(|it| &it.command), &mut replies);
    sent.iter_mut().zip(replies).for_each(|(exchange, reply)| exchange.ours = reply);
}

/// Moves the results of each `EXEC` to the commands that they answer, in place of `QUEUED`.
///
/// A transaction in which something was not queued, or has no result, is left as it is.
pub(super) fn unfold<'a>(commands: impl Iterator<Item = &'a Command>, replies: &mut [Reply]) {
    let mut first = None;
    for (at, command) in commands.enumerate() {
        if begins(command) {
            first.get_or_insert(at + 1);
        } else if ends(command)
            && let Some(first) = first.take()
            && let [queued @ .., Reply::Array(results)] = &mut replies[first..=at]
            && queued.len() == results.len()
            && queued.iter().all(is_queued)
        {
            queued.swap_with_slice(&mut mem::take(results));
        }
    }
}

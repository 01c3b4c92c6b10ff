//! The commands that describe the console and how its data is stored.

mod info;
mod object;

use core::ptr;

use redlet_keyspace::Profile;

use crate::Command;
use crate::call::{Call, is};
use crate::dispatch::help;
use crate::failure::Outcome;

// With no `COMMAND DOCS`, `redis-cli` falls back on the hints that it has built in.
table!(commands {
    "command", -2, Parent => help;
    "command|count", 2, Read => |call| list_commands(call, false);
    "command|list", -2, Read => |call| call.args.finish().and_then(|()| list_commands(call, true));
    "info", -1, Read => info::info;
    "memory", -2, Parent => help;
    "memory|usage", -3, Read => object::usage;
    "object", -2, Parent => help;
    "object|encoding", 3, Read => object::encoding;
    "object|freq", 3, Read => object::frequency;
    "object|idletime", 3, Read => object::idle_time;
    "object|refcount", 3, Read => |call| object::measure(call, |_, _| Ok(1));
});

fn list_commands<P: Profile>(
    Call { reply, context, .. }: &mut Call<'_, P>,
    by_name: bool,
) -> Outcome {
    let shared = &*context.shared;
    // A built-in command that the program has replaced is listed once.
    let name_of = |command: &'static Command<P>| {
        let first = shared.find(&mut |other| is(other.name.as_bytes(), command.name))?;
        (ptr::eq(first, command) && !command.is_subcommand()).then_some(command.name)
    };
    if by_name {
        shared.list(reply, &name_of, |reply, name| reply.bulk(name));
    } else {
        reply.count(shared.count(&name_of));
    }
    Ok(())
}

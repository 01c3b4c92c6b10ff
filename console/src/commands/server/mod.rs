//! The commands about the connection and the console itself.

mod config;
mod info;
mod settings;

use redlet_keyspace::Profile;

use super::subcommand;
use crate::Tunable;
use crate::call::{Call, Keyword};
use crate::failure::{ARITY, Failure, Outcome, ensure};

/// The release of Redis whose commands these are. Clients choose what to send by it.
const REDIS_VERSION: &str = "7.2.0";

table!(commands {
    "client", -2 => |call| subcommand(call, "CLIENT", client());
    "command", -2 => |call| subcommand(call, "COMMAND", command());
    "config", -2 => |call| subcommand(call, "CONFIG", config::commands());
    "echo", 2 => ping;
    "hello", -1 => hello;
    "info", -1 => info::info;
    "ping", -1 => ping;
    "quit", -1 => |call| acknowledge(call).and(Err(Failure::Quit));
    "select", 2 => |call| call.args.database().and_then(|()| acknowledge(call));
});

// Client libraries send these on connecting. Nothing here lists clients, so nothing is kept.
table!(client {
    "client|setinfo", 4 => describe_client;
    "client|setname", 3 => |call| client_name(call.args.word()).and_then(|()| acknowledge(call));
});

// With no `DOCS`, `redis-cli` falls back on the hints that it has built in.
table!(command {
    "command|count", 2 => |call| list_commands(call, false);
    "command|list", -2 => |call| call.args.finish().and_then(|()| list_commands(call, true));
});

fn acknowledge<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    call.reply.ok();
    Ok(())
}

fn client_name(name: &[u8]) -> Outcome {
    let error = "ERR Client names cannot contain spaces, newlines or special characters.";
    ensure(name.iter().all(u8::is_ascii_graphic), Failure::Text(error))
}

fn describe_client<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let (attribute, value) = (call.args.word(), call.args.word());
    if !matches!(&*Keyword::new(attribute), b"lib-name" | b"lib-ver") {
        return Err(call.reply.refuse("ERR Unrecognized option '", attribute, &["'"]));
    }
    if client_name(value).is_err() {
        let after = " cannot contain spaces, newlines or special characters.";
        return Err(call.reply.refuse("ERR ", attribute, &[after]));
    }
    acknowledge(call)
}

fn ping<P: Profile>(Call { args, reply, .. }: &mut Call<'_, P>) -> Outcome {
    ensure(args.len() <= 1, ARITY)?;
    match args.next() {
        Some(message) => reply.bulk(message),
        None => reply.status("PONG"),
    }
    Ok(())
}

fn list_commands<P: Tunable>(Call { reply, .. }: &mut Call<'_, P>, by_name: bool) -> Outcome {
    let count = super::all::<P>().count();
    if by_name {
        reply.array(count);
        super::all::<P>().for_each(|command| reply.bulk(command.name));
    } else {
        reply.count(count);
    }
    Ok(())
}

fn hello<P: Profile>(Call { args, reply, .. }: &mut Call<'_, P>) -> Outcome {
    if args.remain() {
        let error = Failure::Text("ERR Protocol version is not an integer or out of range");
        let version = args.integer().map_err(|_| error)?;
        ensure(version == 2, Failure::Text("NOPROTO unsupported protocol version"))?;
    }
    let mut user: &[u8] = b"default";
    while let Some(word) = args.next() {
        match &*Keyword::new(word) {
            b"auth" if args.len() >= 2 => (user, _) = (args.word(), args.word()),
            b"setname" if args.remain() => client_name(args.word())?,
            _ => return Err(reply.refuse("ERR Syntax error in HELLO option '", word, &["'"])),
        }
    }
    // As on a server that has no password, the default user may give any.
    let error = "WRONGPASS invalid username-password pair or user is disabled.";
    ensure(user == b"default", Failure::Text(error))?;

    reply.array(14);
    ["server", "redlet", "version", REDIS_VERSION, "proto"]
        .into_iter()
        .for_each(|it| reply.bulk(it));
    reply.integer(2);
    reply.bulk("id");
    reply.integer(0);
    ["mode", "standalone", "role", "master", "modules"].into_iter().for_each(|it| reply.bulk(it));
    reply.array(0);
    Ok(())
}

//! The commands about the connection.

use redlet_keyspace::Profile;

use crate::call::{Call, is};
use crate::dispatch::help;
use crate::failure::{ARITY, Failure, Outcome, ensure};
use crate::reply::{Protocol, Reply};

/// The release of Redis whose commands these are. Clients choose what to send by it.
pub(super) const REDIS_VERSION: &str = "7.2.0";

// Client libraries send `CLIENT` on connecting. Nothing here lists clients, so no name is kept.
table!(commands {
    "client", -2, Parent => help;
    "client|setinfo", 4, Read => describe_client;
    "client|setname", 3, Read => |call| client_name(call.args.word()).and_then(|()| acknowledge(call));
    "echo", 2, Read => ping;
    "hello", -1, Setup => hello;
    "ping", -1, Read => ping;
    "quit", -1, Control => quit;
    "select", 2, Read => |call| call.args.database().and_then(|()| acknowledge(call));
});

pub(super) fn acknowledge<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    call.reply.ok();
    Ok(())
}

fn quit<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    call.is_last = true;
    acknowledge(call)
}

#[inline(never)]
fn client_name(name: &[u8]) -> Outcome {
    let error = "ERR Client names cannot contain spaces, newlines or special characters.";
    ensure(name.iter().all(u8::is_ascii_graphic), Failure::new(error))
}

fn describe_client<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let (attribute, value) = (call.args.word(), call.args.word());
    if !is(attribute, "lib-name") && !is(attribute, "lib-ver") {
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

fn hello<P: Profile>(Call { args, reply, context, .. }: &mut Call<'_, P>) -> Outcome {
    let protocol = match args.remain().then(|| args.integer()) {
        None => reply.protocol,
        Some(Ok(2)) => Protocol::Resp2,
        Some(Ok(3)) => Protocol::Resp3,
        Some(Ok(_)) => return Err(Failure::new("NOPROTO unsupported protocol version")),
        Some(Err(_)) => {
            return Err(Failure::new("ERR Protocol version is not an integer or out of range"));
        }
    };
    let mut user: &[u8] = b"default";
    while let Some(word) = args.next() {
        match word {
            _ if is(word, "auth") && args.len() >= 2 => (user, _) = (args.word(), args.word()),
            _ if is(word, "setname") && args.remain() => client_name(args.word())?,
            _ => return Err(reply.refuse("ERR Syntax error in HELLO option '", word, &["'"])),
        }
    }
    // As on a server that has no password, the default user may give any.
    let error = "WRONGPASS invalid username-password pair or user is disabled.";
    ensure(user == b"default", Failure::new(error))?;

    let id = context.client.id;
    reply.reserve(|draft| greet(draft, id))?;
    (reply.protocol, context.client.protocol) = (protocol, protocol);
    greet(reply, id);
    Ok(())
}

fn greet(reply: &mut Reply<'_>, id: u32) {
    let texts = |reply: &mut Reply<'_>, texts: &[&str]| texts.iter().for_each(|&it| reply.bulk(it));
    reply.map(7);
    texts(reply, &["server", "redlet", "version", REDIS_VERSION, "proto"]);
    reply.integer(reply.protocol as i64);
    reply.bulk("id");
    reply.integer(id.into());
    texts(reply, &["mode", "standalone", "role", "master", "modules"]);
    reply.array(0);
}

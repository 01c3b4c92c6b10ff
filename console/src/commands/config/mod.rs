//! `CONFIG GET` and `CONFIG SET`.

mod settings;

use redlet_keyspace::{Limits, Profile};

use self::settings::{PARAMETERS, Parameter, Settings};
use crate::call::Call;
use crate::dispatch::help;
use crate::failure::{Failure, Outcome, SYNTAX};
use crate::reply::Reply;
use crate::{Tunable, glob};

table!(commands {
    "config", -2, Parent => help;
    "config|get", -3, Read => get;
    "config|set", -4, Write => |call| set(call, None);
});

table!(tunable_commands: Tunable {
    "config", -2, Parent => help;
    "config|get", -3, Read => get;
    "config|set", -4, Write => |call| set(call, Some(P::set_limits));
});

fn get<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let (settings, Call { args, reply, .. }) = (Settings::of(call), call);
    let matches = PARAMETERS.iter().filter_map(|&(name, parameter)| {
        let name = name.as_bytes();
        let pattern = args.clone().find(|pattern| glob::matches_ignoring_case(pattern, name))?;
        // A name that is given without wildcards comes back as it was spelled.
        Some((if pattern.eq_ignore_ascii_case(name) { pattern } else { name }, parameter))
    });
    reply.map(matches.clone().count());
    for (name, parameter) in matches {
        reply.bulk(name);
        reply.bulk(settings.get(parameter));
    }
    Ok(())
}

/// Changes all of the settings, or none.
fn set<P: Profile>(call: &mut Call<'_, P>, set_limits: Option<fn(Limits)>) -> Outcome {
    let pairs = call.args.pairs().ok_or(SYNTAX)?;
    for (at, (name, _)) in pairs.clone().enumerate() {
        if !find(&mut call.reply, name)?.can_change(set_limits.is_some()) {
            return Err(refuse(&mut call.reply, name, "can't set immutable config"));
        }
        if pairs.clone().take(at).any(|(earlier, _)| earlier.eq_ignore_ascii_case(name)) {
            return Err(refuse(&mut call.reply, name, "duplicate parameter"));
        }
    }
    let mut settings = Settings::of(call);
    for (name, value) in pairs {
        let parameter = find(&mut call.reply, name)?;
        settings.set::<P>(parameter, value).map_err(|why| refuse(&mut call.reply, name, why))?;
    }
    settings.apply(call, set_limits);
    call.reply.ok();
    Ok(())
}

fn find(reply: &mut Reply<'_>, name: &[u8]) -> Outcome<Parameter> {
    let found = PARAMETERS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known.as_bytes()));
    let error = "ERR Unknown option or number of arguments for CONFIG SET - '";
    found.map(|&(_, parameter)| parameter).ok_or_else(|| reply.refuse(error, name, &["'"]))
}

fn refuse(reply: &mut Reply<'_>, name: &[u8], why: &str) -> Failure {
    reply.refuse("ERR CONFIG SET failed (possibly related to argument '", name, &["') - ", why])
}

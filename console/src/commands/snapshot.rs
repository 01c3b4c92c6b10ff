//! The commands that copy whole values, and so link code for every type.

use redlet_keyspace::rdb::{Access, ErrorKind, PayloadReader, PayloadWriter};
use redlet_keyspace::{Error, Expiry, Profile, SaveOptions};

use super::expiry::Unit;
use crate::call::{Call, integer};
use crate::failure::{Failure, Outcome, SENT, SYNTAX, ensure};

table!(commands {
    "copy", -3, Write => copy;
    "dump", 2, Read => dump;
    "restore", -4, Write => restore;
    "save", 1, Alone => save;
});

fn copy<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (from, to, mut replaces) = (args.word(), args.word(), false);
    while let Some(option) = args.option() {
        match &*option {
            b"replace" => replaces = true,
            b"db" => args.database()?,
            _ => return Err(SYNTAX),
        }
    }
    ensure(from != to, Failure::new("ERR source and destination objects are the same"))?;
    reply.flag((replaces || !keys.contains_key(to)) && keys.copy(from, to)?);
    Ok(())
}

/// How much of a payload is on the stack at a time.
const PIECE_BYTES: usize = 128;

fn dump<P: Profile>(Call { args, reply, keys, context, .. }: &mut Call<'_, P>) -> Outcome {
    let Some(object) = keys.get(args.word()) else {
        reply.nil();
        return Ok(());
    };
    let mut payload =
        if context.shared.portable { PayloadWriter::portable } else { PayloadWriter::new }(object);
    reply.begin_bulk(payload.remaining());
    let mut piece = [0; PIECE_BYTES];
    while let len @ 1.. = payload.read(&mut piece)
        && !reply.is_closed()
    {
        reply.raw(piece.get(..len).unwrap_or_default());
    }
    reply.end_line();
    Ok(())
}

/// A payload can be this many times the size of its value, as when a score of 2 B is sent in 8.
const MOST_PAYLOAD_PER_BYTE: usize = 4;

fn restore<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, time, payload) = (args.word(), args.word(), args.word());
    let (mut replaces, mut unit, mut access) = (false, Unit::MILLIS, None);
    while let Some(option) = args.option() {
        match (&*option, access) {
            (b"replace", _) => replaces = true,
            (b"absttl", _) => unit = unit.absolute(),
            (b"idletime", None | Some(Access::Idle(_))) => {
                let seconds = args.integer()?;
                ensure(seconds >= 0, Failure::new("ERR Invalid IDLETIME value, must be >= 0"))?;
                access = Some(Access::Idle(seconds.try_into().unwrap_or(u32::MAX)));
            }
            (b"freq", None | Some(Access::Frequency(_))) => {
                let error = Failure::new("ERR Invalid FREQ value, must be >= 0 and <= 255");
                access = Some(Access::Frequency(args.integer()?.try_into().map_err(|_| error)?));
            }
            _ => return Err(SYNTAX),
        }
    }
    let busy = Failure::new("BUSYKEY Target key name already exists.");
    ensure(replaces || !keys.contains_key(key), busy)?;
    let expiry = match integer(time)? {
        ..0 => return Err(Failure::new("ERR Invalid TTL value, must be >= 0")),
        0 => Expiry::Never,
        time => Expiry::At(unit.deadline(time, keys.time())?),
    };
    let reader = PayloadReader::new(payload)
        .map_err(|_| Failure::new("ERR DUMP payload version or checksum are wrong"))?;
    let mut defect = None;
    let mut load = || {
        reader.load_as::<P>().map_err(|error| {
            defect = Some(error.kind()).filter(|&kind| kind != ErrorKind::OutOfMemory);
            defect.map_or(Error::OutOfMemory, |_| Error::WrongType)
        })
    };
    // A bad payload is an error even if its deadline is past.
    let stored = match expiry {
        Expiry::At(time) if time <= keys.time() => load().map(|_| keys.remove(key)),
        _ => keys.insert_with(key, expiry, payload.len() / MOST_PAYLOAD_PER_BYTE, load),
    };
    match defect {
        Some(unsupported @ ErrorKind::Unsupported(_)) => {
            reply.error(format_args!("ERR Bad data format: {unsupported}"));
            return Err(SENT);
        }
        Some(_) => return Err(Failure::new("ERR Bad data format")),
        None => drop(stored?),
    }
    match access {
        Some(Access::Frequency(frequency)) => keys.set_frequency(key, frequency),
        Some(Access::Idle(seconds)) => keys.set_idle_seconds(key, seconds),
        _ => {}
    }
    reply.ok();
    Ok(())
}

fn save<P: Profile>(Call { reply, keys, context, .. }: &mut Call<'_, P>) -> Outcome {
    let mut snapshot = keys.save_with(SaveOptions::new().portable(context.shared.portable));
    match context.host.save(&mut |buffer| snapshot.read(buffer)) {
        Ok(()) => reply.ok(),
        Err(reason) => reply.error(format_args!("ERR {reason}")),
    }
    Ok(())
}

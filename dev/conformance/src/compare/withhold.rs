//! The commands that a server is not sent, because its answer would prove nothing.

use redlet_keyspace::Encoding;
use redlet_servers::Reply;

use super::Difference;
use super::transaction::would_abort;
use crate::reply::strings;
use crate::{Command, Profile, Redlet, command, number};

/// Whether `command` sets a limit that only Redlet has.
pub(super) fn is_own_setting(command: &Command) -> bool {
    command.len() == 4
        && matches!(command.word(2), b"list-max-ziplist-entries" | b"list-max-ziplist-value")
}

pub(super) fn reason_to_withhold(
    profile: Profile,
    name: &str,
    command: &Command,
    redlet: &mut Redlet,
) -> Option<Difference> {
    if name == "COMMAND" && command.len() == 1 {
        Some(Difference::Introspection)
    } else if name == "RESTORE" && command.word(2) == b"1" && !command.has("ABSTTL") {
        Some(Difference::Clock)
    } else if name == "CONFIG" && profile == Profile::Modern && resizes_a_quicklist(command, redlet)
    {
        Some(Difference::Conversions)
    } else if name.ends_with("INCRBYFLOAT") && needs_eighty_bits(name, command, redlet) {
        Some(Difference::FloatSums)
    } else if (name.contains("LEX") || command.has("BYLEX"))
        && has_mixed_scores(name, command, redlet)
    {
        Some(Difference::MixedScores)
    } else if profile == Profile::Classic && is_newer_than_redis_62(name, command) {
        Some(Difference::Redis62)
    } else {
        trips_the_server(profile, name, command).then_some(Difference::ServerFaults)
    }
}

/// The same for a command in a transaction, where more is withheld.
pub(super) fn reason_not_to_queue(
    profile: Profile,
    command: &Command,
    redlet: &mut Redlet,
) -> Option<Difference> {
    let name = command.keyword(0);
    // Redis 6.2 checks a subcommand only when it runs, and forbids no command in a transaction.
    let checks_later = ["CLIENT", "COMMAND", "CONFIG", "MEMORY", "OBJECT", "MULTI", "SAVE"];
    if profile == Profile::Classic && checks_later.contains(&&*name) && would_abort(command, redlet)
    {
        return Some(Difference::Redis62);
    }
    reason_to_withhold(profile, &name, command, redlet)
}

fn resizes_a_quicklist(command: &Command, redlet: &mut Redlet) -> bool {
    let keys = strings(redlet.call(&command!["KEYS", "*"])).unwrap_or_default();
    command.iter().any(|word| word.starts_with(b"list-max"))
        && keys.iter().any(|key| redlet.encoding(key) == Some(Encoding::Quicklist))
}

/// Whether an operand or the sum is a number that no double holds, or the stored one hexadecimal.
fn needs_eighty_bits(name: &str, command: &Command, redlet: &mut Redlet) -> bool {
    let (key, field) = (command.word(1), command.word(2));
    let read =
        if name == "INCRBYFLOAT" { command!["GET", key] } else { command!["HGET", key, field] };
    let stored = redlet.call(&read).into_bytes().unwrap_or_default();
    let operands = [&stored, command.word(command.len() - 1)];
    let is_out_of_range = |text: &&[u8]| {
        let has_digit =
            text.iter().take_while(|&&byte| byte != b'e').any(|byte| (b'1'..=b'9').contains(byte));
        has_digit && number::<f64>(text).is_some_and(|float| float == 0.0 || float.is_infinite())
    };
    let sum: f64 = operands.into_iter().filter_map(number::<f64>).filter(|it| it.is_finite()).sum();
    operands.iter().any(is_out_of_range) || sum.is_infinite() || stored.starts_with(b"0x")
}

fn has_mixed_scores(name: &str, command: &Command, redlet: &mut Redlet) -> bool {
    let key = command.word(if name == "ZRANGESTORE" { 2 } else { 1 });
    let [lowest, highest] =
        [0, -1].map(|rank| match redlet.call(&command!["ZRANGE", key, rank, rank, "WITHSCORES"]) {
            Reply::Array(mut entry) => entry.pop(),
            _ => None,
        });
    lowest != highest
}

fn is_newer_than_redis_62(name: &str, command: &Command) -> bool {
    match name {
        "LMPOP" | "ZMPOP" | "SINTERCARD" | "ZINTERCARD" | "EXPIRETIME" | "PEXPIRETIME" => true,
        "EXPIRE" | "EXPIREAT" | "PEXPIRE" | "PEXPIREAT" | "ZRANK" | "ZREVRANK" => command.len() > 3,
        "SET" => command.has("NX") && command.has("GET"),
        "CLIENT" => command.has("SETINFO"),
        "COMMAND" => command.has("LIST"),
        "CONFIG" => command.len() > if command.has("GET") { 3 } else { 4 },
        "INFO" => command.len() > 2,
        _ => false,
    }
}

fn trips_the_server(profile: Profile, name: &str, command: &Command) -> bool {
    match name {
        "RESTORE" => number(command.word(2)) == Some(i64::MAX) && !command.has("ABSTTL"),
        _ if profile == Profile::Classic => false,
        "LSET" => number::<i64>(command.word(2)).is_some_and(|index| i32::try_from(index).is_err()),
        _ => {
            name.contains("RANGE")
                && command.operands_of("LIMIT").any(|offset| offset.starts_with(b"-"))
        }
    }
}

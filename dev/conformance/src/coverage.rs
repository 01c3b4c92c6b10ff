//! Checks that no command or option escapes the comparison.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use redlet_servers::{Release, Reply, Server};

use crate::compare::{Ending, Tally};
use crate::generate::RULES;
use crate::reply::strings;
use crate::{Profile, Redlet, command};

/// The console's commands and subcommands that the generator has no rule for.
pub fn commands_without_rule() -> Result<Vec<String>> {
    let (mut redlet, mut missing) = (Redlet::new(Profile::Embedded), Vec::new());
    for name in strings(redlet.call(&command!["COMMAND", "LIST"]))? {
        let name = String::from_utf8(name)?.to_uppercase();
        // These make sense only in order, so the console's transcripts compare them.
        if matches!(&*name, "MULTI" | "EXEC" | "DISCARD" | "UNWATCH") {
            continue;
        }
        if !RULES.iter().any(|rule| rule.name == name) {
            missing.push(name);
        } else if let Reply::Array(lines) = redlet.call(&command![&name, "HELP"]) {
            for line in lines {
                if let Reply::Status(subcommand) = line
                    && !has_literal(&name, &subcommand)
                {
                    missing.push(format!("{name} {subcommand}"));
                }
            }
        }
    }
    Ok(missing)
}

/// Checks that the generator knows every option that Redis 7.0 documents for its commands.
pub fn check_options() -> Result<()> {
    let server = Server::start(Release::Redis70)?;
    let (mut client, mut missing, mut count) = (server.connect()?, Vec::new(), 0);
    for name in RULES.iter().map(|rule| rule.name).collect::<BTreeSet<_>>() {
        let mut options = Vec::new();
        collect_options(&client.call(&["COMMAND", "DOCS", name])?, &mut options);
        count += options.len();
        options.retain(|option| !has_literal(name, option));
        missing.extend(options.iter().map(|option| format!("{name} {option}")));
    }
    ensure!(count > 0, "the server documents no options");
    ensure!(missing.is_empty(), "commands.txt lacks {}", missing.join(", "));
    Ok(())
}

/// Checks that each command succeeded with each option and under each protocol, and that
/// transactions ended in every way.
pub fn check_successes(tally: &Tally) -> Result<()> {
    let mut missing = Vec::new();
    for rule in RULES.iter() {
        let Some(seen) = tally.succeeded.get(rule.name) else {
            missing.push(rule.name.to_owned());
            continue;
        };
        let unseen = rule.options().chain(["RESP2", "RESP3"]).filter(|&it| !seen.contains(it));
        missing.extend(unseen.map(|option| format!("{} {option}", rule.name)));
    }
    ensure!(missing.is_empty(), "these never succeeded: {}", missing.join(", "));
    for ending in [Ending::Ran, Ending::RanWithErrors, Ending::Aborted, Ending::Discarded] {
        ensure!(tally.transactions.contains_key(&ending), "no transaction ended as {ending:?}");
    }
    Ok(())
}

fn has_literal(name: &str, literal: &str) -> bool {
    let rules = RULES.iter().filter(|rule| rule.name == name);
    rules.flat_map(|rule| rule.options()).any(|option| option.eq_ignore_ascii_case(literal))
}

fn collect_options(docs: &Reply, options: &mut Vec<String>) {
    let Reply::Array(items) = docs else { return };
    for pair in items.chunks(2) {
        match pair {
            [Reply::Bulk(field), Reply::Bulk(token)] if field == b"token" => {
                options.push(String::from_utf8_lossy(token).into());
            }
            // The console has only a few of these, and lists them itself.
            [Reply::Bulk(field), _] if field == b"subcommands" => {}
            _ => pair.iter().for_each(|item| collect_options(item, options)),
        }
    }
}

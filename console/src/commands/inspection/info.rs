//! `INFO`.

use redlet_keyspace::{BaseProfile, Keyspace, Profile, Text};

use crate::call::{Call, is};
use crate::commands::connection::REDIS_VERSION;
use crate::dispatch::Shared;
use crate::failure::Outcome;
use crate::reply::Print;

type Section<P> = fn(&mut Report<'_, P>);

pub(super) fn info<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let Call { args, reply, keys, context, .. } = call;
    let sections: &[(&str, Section<P>)] = &[
        ("Server", server),
        ("Clients", clients),
        ("Memory", memory),
        ("Persistence", |report| report.number("loading", 0)),
        ("Stats", stats),
        ("Keyspace", keyspace),
    ];
    let names = |name: &str| args.clone().any(|word| is(word, name));
    let wants_all = !args.remain() || ["all", "default", "everything"].into_iter().any(names);
    reply.verbatim(&|print| {
        let (mut report, mut gap) = (Report { keys, shared: context.shared, print }, &b""[..]);
        for (name, section) in sections.iter().filter(|(name, _)| wants_all || names(name)) {
            report.line(&[gap, b"# ", name.as_bytes()]);
            section(&mut report);
            gap = b"\r\n";
        }
    });
    Ok(())
}

struct Report<'a, P: Profile> {
    keys: &'a Keyspace<P>,
    shared: &'a Shared<P>,
    print: Print<'a>,
}

impl<P: Profile> Report<'_, P> {
    fn line(&mut self, pieces: &[&[u8]]) {
        pieces.iter().for_each(|piece| (self.print)(piece));
        (self.print)(b"\r\n");
    }

    fn text(&mut self, name: &str, value: &str) {
        self.line(&[name.as_bytes(), b":", value.as_bytes()]);
    }

    fn number(&mut self, name: &str, value: u64) {
        self.line(&[name.as_bytes(), b":", &Text::from(value)]);
    }
}

fn server<P: Profile>(report: &mut Report<'_, P>) {
    report.text("redis_version", REDIS_VERSION);
    report.text("redis_mode", "standalone");
    report.text("redlet_version", env!("CARGO_PKG_VERSION"));
    report.text("redlet_profile", P::Base::NAME);
    report.number("arch_bits", usize::BITS.into());
}

fn clients<P: Profile>(report: &mut Report<'_, P>) {
    // Whoever asks is connected, even if the program does not report its clients.
    report.number("connected_clients", report.shared.clients.max(1).into());
    report.number("blocked_clients", 0);
}

fn memory<P: Profile>(report: &mut Report<'_, P>) {
    let keys = report.keys;
    report.number("used_memory", keys.heap_bytes() as u64);
    report.number("maxmemory", keys.budget().unwrap_or(0) as u64);
    report.text("maxmemory_policy", keys.policy().name());
}

fn stats<P: Profile>(report: &mut Report<'_, P>) {
    let (shared, stats) = (report.shared, report.keys.stats());
    report.number("total_connections_received", shared.connections.into());
    report.number("total_commands_processed", shared.commands_run);
    report.number("expired_keys", stats.expired);
    report.number("evicted_keys", stats.evicted);
    report.number("keyspace_hits", stats.hits);
    report.number("keyspace_misses", stats.misses);
}

fn keyspace<P: Profile>(report: &mut Report<'_, P>) {
    let keys = report.keys;
    if !keys.is_empty() {
        let [all, volatile] = [keys.len(), keys.volatile_len()].map(|len| Text::from(len as u64));
        // Parsers expect `avg_ttl`. Redis too gives 0 when it has no estimate.
        report.line(&[b"db0:keys=", &all, b",expires=", &volatile, b",avg_ttl=0"]);
    }
}

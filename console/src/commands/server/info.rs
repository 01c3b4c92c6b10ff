//! `INFO`.

use core::fmt::{self, Formatter};

use redlet_keyspace::{BaseProfile, Keyspace, Profile};

use super::REDIS_VERSION;
use crate::call::Call;
use crate::failure::Outcome;

type Section<P> = fn(&Keyspace<P>, &mut Formatter<'_>) -> fmt::Result;

pub(super) fn info<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let sections: [(&str, Section<P>); _] = [
        ("Server", server),
        ("Memory", memory),
        ("Persistence", |_, f| field(f, "loading", &0)),
        ("Stats", stats),
        ("Keyspace", keyspace),
    ];
    let names = |name: &str| args.clone().any(|word| word.eq_ignore_ascii_case(name.as_bytes()));
    let wants_all = !args.remain() || ["all", "default", "everything"].into_iter().any(names);
    reply.bulk_display(&fmt::from_fn(|f| {
        let mut gap = "";
        for (name, section) in sections.iter().filter(|(name, _)| wants_all || names(name)) {
            write!(f, "{gap}# {name}\r\n")?;
            section(keys, f)?;
            gap = "\r\n";
        }
        Ok(())
    }));
    Ok(())
}

fn field(f: &mut Formatter<'_>, name: &str, value: &dyn fmt::Display) -> fmt::Result {
    write!(f, "{name}:{value}\r\n")
}

fn server<P: Profile>(_: &Keyspace<P>, f: &mut Formatter<'_>) -> fmt::Result {
    field(f, "redis_version", &REDIS_VERSION)?;
    field(f, "redis_mode", &"standalone")?;
    field(f, "redlet_version", &env!("CARGO_PKG_VERSION"))?;
    field(f, "redlet_profile", &P::Base::NAME)?;
    field(f, "arch_bits", &usize::BITS)
}

fn memory<P: Profile>(keys: &Keyspace<P>, f: &mut Formatter<'_>) -> fmt::Result {
    field(f, "used_memory", &keys.heap_bytes())?;
    field(f, "maxmemory", &keys.budget().unwrap_or(0))?;
    field(f, "maxmemory_policy", &keys.policy())
}

fn stats<P: Profile>(keys: &Keyspace<P>, f: &mut Formatter<'_>) -> fmt::Result {
    let stats = keys.stats();
    field(f, "expired_keys", &stats.expired)?;
    field(f, "evicted_keys", &stats.evicted)?;
    field(f, "keyspace_hits", &stats.hits)?;
    field(f, "keyspace_misses", &stats.misses)
}

fn keyspace<P: Profile>(keys: &Keyspace<P>, f: &mut Formatter<'_>) -> fmt::Result {
    if keys.is_empty() {
        return Ok(());
    }
    // Parsers expect `avg_ttl`. Redis too gives 0 when it has no estimate.
    field(f, "db0", &format_args!("keys={},expires={},avg_ttl=0", keys.len(), keys.volatile_len()))
}

//! The tables of commands, and finding a request's command in them.

/// Defines `fn $name<P>()`, a table in flash with a row for each `"name", arity => function`.
macro_rules! table {
    ($name:ident { $($command:literal, $arity:literal => $run:expr;)* }) => {
        pub(super) fn $name<P: $crate::Tunable>() -> $crate::commands::Table<P> {
            const { &[$($crate::commands::Command { name: $command, arity: $arity, run: $run }),*] }
        }
    };
}

mod hash;
mod key;
mod list;
mod members;
mod scan;
mod server;
mod set;
mod sorted_set;
mod string;

use redlet_keyspace::Profile;

use crate::call::Call;
use crate::failure::{ARITY, ECHO_BYTES, Failure, Outcome, ensure, excerpt};
use crate::{Flow, Tunable};

struct Command<P: Profile> {
    /// In lower case. A subcommand's is `object|encoding` or the like.
    name: &'static str,
    /// As Redis counts it: the exact number of words, names included, or the minimum negated.
    arity: i8,
    run: fn(&mut Call<'_, P>) -> Outcome,
}

type Table<P> = &'static [Command<P>];

fn all<P: Tunable>() -> impl Iterator<Item = &'static Command<P>> {
    let tables = [
        string::commands(),
        hash::commands(),
        list::commands(),
        set::commands(),
        sorted_set::commands(),
        key::commands(),
        server::commands(),
    ];
    tables.into_iter().flatten()
}

/// Runs the command that `call` begins with, and writes its reply or its error.
pub(crate) fn run<P: Tunable>(call: &mut Call<'_, P>) -> Flow {
    let name = call.args.word();
    let outcome = match all().find(|command| name.eq_ignore_ascii_case(command.name.as_bytes())) {
        Some(command) => command.invoke(call, 1),
        None => Err(unknown(call, name)),
    };
    match outcome {
        Ok(()) | Err(Failure::Sent) => {}
        Err(Failure::Quit) => return Flow::Quit,
        Err(Failure::Text(text)) => call.reply.error(&text),
        Err(Failure::Naming(text)) => {
            call.reply.error(&format_args!("ERR {text} '{}' command", call.name));
        }
    }
    if call.reply.is_closed() { Flow::Closed } else { Flow::Continue }
}

impl<P: Profile> Command<P> {
    fn invoke(&self, call: &mut Call<'_, P>, names: usize) -> Outcome {
        call.name = self.name;
        let (words, arity) = (names + call.args.len(), usize::from(self.arity.unsigned_abs()));
        ensure(words == arity || (words > arity && self.arity < 0), ARITY)?;
        (self.run)(call)
    }

    fn subcommand_name(&self) -> &'static str {
        self.name.split_once('|').map_or(self.name, |(_, name)| name)
    }
}

/// Runs the subcommand of `parent` that the next argument names. `HELP` lists them.
fn subcommand<P: Profile>(call: &mut Call<'_, P>, parent: &str, table: Table<P>) -> Outcome {
    if call.args.accept("help") {
        if call.args.remain() {
            let before = "ERR wrong number of arguments for '";
            return Err(call.reply.refuse(before, call.name.as_bytes(), &["|help' command"]));
        }
        call.reply.array(table.len());
        table.iter().for_each(|command| call.reply.status(command.subcommand_name()));
        return Ok(());
    }
    match table.iter().find(|command| call.args.accept(command.subcommand_name())) {
        Some(command) => command.invoke(call, 2),
        None => {
            let after = ["'. Try ", parent, " HELP."];
            Err(call.reply.refuse("ERR unknown subcommand '", call.args.word(), &after))
        }
    }
}

fn unknown<P: Profile>(Call { reply, args, .. }: &mut Call<'_, P>, name: &[u8]) -> Failure {
    // These begin an HTTP request, whose body any web page could fill with commands.
    if name.eq_ignore_ascii_case(b"post") || name.eq_ignore_ascii_case(b"host:") {
        return Failure::Quit;
    }
    reply.raw(b"-ERR unknown command '");
    reply.in_line(excerpt(name, ECHO_BYTES));
    reply.raw(b"', with args beginning with: ");
    let mut budget = ECHO_BYTES;
    while let Some(word) = args.next().filter(|_| budget > 0) {
        let shown = excerpt(word, budget);
        reply.raw(b"'");
        reply.in_line(shown);
        reply.raw(b"' ");
        budget = budget.saturating_sub(shown.len() + "'' ".len());
    }
    reply.end_line();
    Failure::Sent
}

//! Finding a request's command, and running or queueing it.

use core::fmt;

use redlet_keyspace::{Keyspace, Prng, Profile};

use crate::client::Client;
use crate::command::Class;
use crate::commands::transaction;
use crate::failure::{ARITY, Cause, ECHO_BYTES, Failure, Outcome, QUIT, SENT, ensure, excerpt};
use crate::reply::Output;
use crate::{Arguments, Call, Command, Flow, Group, Host, Reply};

/// What all the clients of a service have in common.
#[derive(Debug)]
pub(crate) struct Shared<P: Profile> {
    groups: &'static [Group<P>],
    pub(crate) own: &'static [Command<P>],
    pub(crate) random: Prng,
    /// The setting `rdb-portable`.
    pub(crate) portable: bool,
    pub(crate) has_written: bool,
    /// The clients that are connected now, if the program reports them.
    pub(crate) clients: u32,
    pub(crate) connections: u32,
    pub(crate) commands_run: u64,
}

impl<P: Profile> Shared<P> {
    pub(crate) const fn new(groups: &'static [Group<P>]) -> Self {
        Self {
            groups,
            own: &[],
            random: Prng::new(0),
            portable: false,
            has_written: false,
            clients: 0,
            connections: 0,
            commands_run: 0,
        }
    }

    /// Counts `client` and gives it a number, unless it has one.
    pub(crate) fn identify(&mut self, client: &mut Client) {
        if client.id == 0 {
            self.connections = self.connections.wrapping_add(1);
            client.id = self.connections;
        }
    }

    /// Every command and subcommand, with the program's own first.
    pub(crate) fn commands(&self) -> impl Iterator<Item = &'static Command<P>> + Clone + use<P> {
        self.own.iter().chain(self.groups.iter().flat_map(|group| group.commands))
    }
}

impl<P: Profile> Clone for Shared<P> {
    fn clone(&self) -> Self {
        Self { random: self.random.clone(), ..*self }
    }
}

/// All that a command can reach, apart from the keyspace.
pub(crate) struct Context<'a, P: Profile> {
    pub(crate) host: &'a mut dyn Host,
    pub(crate) shared: &'a mut Shared<P>,
    pub(crate) client: &'a mut Client,
}

/// How a request ended.
pub(crate) struct Answered {
    pub(crate) flow: Flow,
    /// The class of the command, if it ran.
    #[cfg_attr(not(feature = "embedded-io-async-07"), expect(dead_code))]
    pub(crate) class: Option<Class>,
}

impl<P: Profile> Context<'_, P> {
    /// Runs or queues the request `args`, and writes one whole reply.
    pub(crate) fn answer(
        &mut self,
        keys: &mut Keyspace<P>,
        args: Arguments<'_>,
        output: &mut dyn Output,
    ) -> Answered {
        let (call, mut class) = (&mut self.call(keys, args.clone(), output), None);
        let outcome = match admit(call, &args) {
            Ok(Some(command)) => {
                let shared = &mut call.context.shared;
                shared.has_written |= matches!(command.class, Class::Write | Class::Take);
                class = Some(command.class);
                let outcome = (command.run)(call);
                call.context.shared.commands_run = call.context.shared.commands_run.wrapping_add(1);
                outcome
            }
            Ok(None) => Ok(()),
            Err(failure) => {
                call.context.client.abort_transaction();
                Err(failure)
            }
        };
        if let Err(Failure(Cause::Quit)) = outcome {
            call.context.client.reset();
            return Answered { flow: Flow::Quit, class };
        }
        call.reply.finish(outcome, call.name);
        Answered { flow: Flow::Continue, class }
    }

    /// Answers a request that could not be read or run. A transaction must not go on without it.
    pub(crate) fn refuse(&mut self, error: &dyn fmt::Display, output: &mut dyn Output) -> Flow {
        self.client.abort_transaction();
        Reply::new(output, self.client.protocol).error(error);
        Flow::Refused
    }

    pub(crate) fn call<'a>(
        &'a mut self,
        keys: &'a mut Keyspace<P>,
        args: Arguments<'a>,
        output: &'a mut dyn Output,
    ) -> Call<'a, P> {
        let reply = Reply::new(output, self.client.protocol);
        let context = Context { host: self.host, shared: self.shared, client: self.client };
        Call { args, keys, reply, name: "", context }
    }
}

/// Returns the command to run now, or `None` if `request` has been queued.
fn admit<P: Profile>(
    call: &mut Call<'_, P>,
    request: &Arguments<'_>,
) -> Outcome<Option<&'static Command<P>>> {
    let command = find(call)?;
    let Some(transaction) = &mut call.context.client.transaction else { return Ok(Some(command)) };
    match command.class {
        Class::Control => Ok(Some(command)),
        Class::Alone => {
            let after = ["' not allowed inside a transaction"];
            Err(call.reply.refuse("ERR Command '", command.name.as_bytes(), &after))
        }
        _ => {
            (transaction.enqueue)(&mut transaction.queue, request, &mut call.reply)?;
            call.reply.status("QUEUED");
            Ok(None)
        }
    }
}

/// Takes the names of a command and its subcommand, and checks the number of arguments.
pub(crate) fn find<P: Profile>(call: &mut Call<'_, P>) -> Outcome<&'static Command<P>> {
    let (words, name) = (call.args.len(), call.args.word());
    let mut all = call.context.shared.commands().chain(transaction::fallbacks());
    let found = all.find(|it| name.eq_ignore_ascii_case(it.name.as_bytes()) && !it.is_subcommand());
    let mut command = found.ok_or_else(|| unknown(call, name))?;
    if command.class == Class::Parent && call.args.remain() {
        command = find_subcommand(call, command)?;
    }
    call.name = command.name;
    ensure(command.accepts(words), ARITY).map(|()| command)
}

fn find_subcommand<P: Profile>(
    Call { args, reply, context, .. }: &mut Call<'_, P>,
    parent: &'static Command<P>,
) -> Outcome<&'static Command<P>> {
    let name = args.word();
    if name.eq_ignore_ascii_case(b"help") {
        if args.remain() {
            let before = "ERR wrong number of arguments for '";
            return Err(reply.refuse(before, parent.name.as_bytes(), &["|help' command"]));
        }
        return Ok(parent);
    }
    let is_named = |own: &[u8]| own.eq_ignore_ascii_case(name);
    let mut all = context.shared.commands();
    all.find(|command| command.name_under(parent.name).is_some_and(is_named)).ok_or_else(|| {
        reply.begin_error("ERR unknown subcommand '");
        reply.in_line(excerpt(name, ECHO_BYTES));
        reply.raw(b"'. Try ");
        parent.name.bytes().for_each(|letter| reply.raw(&[letter.to_ascii_uppercase()]));
        reply.raw(b" HELP.\r\n");
        SENT
    })
}

/// Answers `HELP` with the names of the subcommands.
pub(crate) fn help<P: Profile>(Call { reply, name, context, .. }: &mut Call<'_, P>) -> Outcome {
    let names = context.shared.commands().filter_map(|command| command.name_under(name));
    reply.array(names.clone().count());
    reply.each(names, |reply, name| reply.status(name));
    Ok(())
}

fn unknown<P: Profile>(Call { reply, args, .. }: &mut Call<'_, P>, name: &[u8]) -> Failure {
    // These begin an HTTP request, whose body any web page could fill with commands.
    if name.eq_ignore_ascii_case(b"post") || name.eq_ignore_ascii_case(b"host:") {
        return QUIT;
    }
    reply.begin_error("ERR unknown command '");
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
    SENT
}

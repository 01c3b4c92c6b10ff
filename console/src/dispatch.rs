//! Finding a request's command, and running or queueing it.

use redlet_keyspace::{Keyspace, Prng, Profile};

use crate::call::is;
use crate::client::Client;
use crate::command::Class;
use crate::commands::transaction;
use crate::failure::{ARITY, ECHO_BYTES, Failure, Outcome, SENT, ensure, excerpt};
use crate::reply::{Output, Print};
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

    /// The first command or subcommand that `is_wanted`. The program's own come first.
    pub(crate) fn find(
        &self,
        is_wanted: &mut dyn FnMut(&'static Command<P>) -> bool,
    ) -> Option<&'static Command<P>> {
        self.find_or(&[], is_wanted)
    }

    /// As [`find`](Self::find), and it tries `fallbacks` last.
    #[inline(never)]
    fn find_or(
        &self,
        fallbacks: &'static [Command<P>],
        is_wanted: &mut dyn FnMut(&'static Command<P>) -> bool,
    ) -> Option<&'static Command<P>> {
        let mut table = self.own;
        let mut later = self.groups.iter().map(|group| group.commands).chain([fallbacks]);
        loop {
            match table.split_off_first() {
                Some(command) if is_wanted(command) => return Some(command),
                Some(_) => {}
                None => table = later.next()?,
            }
        }
    }

    /// Answers with an array of the names that `name_of` finds in the commands.
    pub(crate) fn list(
        &self,
        reply: &mut Reply<'_>,
        name_of: &dyn Fn(&'static Command<P>) -> Option<&'static str>,
        send: fn(&mut Reply<'_>, &str),
    ) {
        reply.array(self.count(name_of));
        self.find(&mut |command| {
            name_of(command).into_iter().for_each(|name| send(reply, name));
            false
        });
    }

    pub(crate) fn count(
        &self,
        name_of: &dyn Fn(&'static Command<P>) -> Option<&'static str>,
    ) -> usize {
        let mut count = 0;
        self.find(&mut |command| {
            count += usize::from(name_of(command).is_some());
            false
        });
        count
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
        if call.is_last {
            call.context.client.reset();
            return Answered { flow: Flow::Quit, class };
        }
        call.reply.finish(outcome, call.name);
        Answered { flow: Flow::Continue, class }
    }

    /// Answers a request that could not be read or run. A transaction must not go on without it.
    pub(crate) fn refuse(&mut self, error: &dyn Fn(Print<'_>), output: &mut dyn Output) -> Flow {
        self.client.abort_transaction();
        Reply::new(output, self.client.protocol).error_from(error);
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
        Call { args, keys, reply, name: "", is_last: false, context }
    }
}

/// Returns the command to run now, or `None` if `request` has been queued.
fn admit<P: Profile>(
    call: &mut Call<'_, P>,
    request: &Arguments<'_>,
) -> Outcome<Option<&'static Command<P>>> {
    let command = find(call)?;
    let Some(transaction) = &mut call.context.client.transaction else { return Ok(Some(command)) };
    if command.class == Class::Control {
        return Ok(Some(command));
    }
    let barred = (command.class == Class::Alone).then_some(command.name);
    (transaction.enqueue)(&mut transaction.queue, request, barred, &mut call.reply).map(|()| None)
}

/// Takes the names of a command and its subcommand, and checks the number of arguments.
pub(crate) fn find<P: Profile>(call: &mut Call<'_, P>) -> Outcome<&'static Command<P>> {
    let (words, name) = (call.args.len(), call.args.word());
    let is_named = &mut |command: &Command<P>| is(name, command.name) && !command.is_subcommand();
    let found = call.context.shared.find_or(transaction::fallbacks(), is_named);
    let mut command = found.ok_or_else(|| unknown(call, name))?;
    if command.class == Class::Parent && call.args.remain() {
        command = find_subcommand(call, command)?;
    }
    call.name = command.name;
    ensure(command.accepts(words), ARITY).map(|()| command)
}

#[inline(never)]
fn find_subcommand<P: Profile>(
    Call { args, reply, context, .. }: &mut Call<'_, P>,
    parent: &'static Command<P>,
) -> Outcome<&'static Command<P>> {
    let name = args.word();
    if is(name, "help") {
        if args.remain() {
            let before = "ERR wrong number of arguments for '";
            return Err(reply.refuse(before, parent.name.as_bytes(), &["|help' command"]));
        }
        return Ok(parent);
    }
    let is_named = |own| is(name, own);
    let found = context.shared.find(&mut |it| it.name_under(parent.name).is_some_and(is_named));
    found.ok_or_else(|| {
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
    context
        .shared
        .list(reply, &|command| command.name_under(name), |reply, name| reply.status(name));
    Ok(())
}

#[inline(never)]
fn unknown<P: Profile>(
    Call { reply, args, is_last, .. }: &mut Call<'_, P>,
    name: &[u8],
) -> Failure {
    // These begin an HTTP request, whose body any web page could fill with commands.
    if is(name, "post") || is(name, "host:") {
        *is_last = true;
        return SENT;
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

use redlet_keyspace::{Keyspace, Prng, Profile};

use crate::client::Client;
use crate::dispatch::{Context, Shared};
use crate::reply::{Direct, Output};
use crate::{Buffer, Command, Group, Host, Parser, Sink};

/// What to do with a client after a call. Its parser stays usable in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Flow {
    /// Its request was answered, or is not complete yet.
    Continue,
    /// It is done: close the connection, if there is one, once the replies are sent.
    Quit,
    /// It was sent a [`RequestError`](crate::RequestError). Redis closes the connection then.
    Refused,
    /// The sink failed, so the reply is cut short.
    Closed,
}

/// The commands that a program has chosen, for a keyspace that it lends for one request at a time.
///
/// See the [crate's page](crate) for an example.
#[derive(Debug)]
pub struct Service<P: Profile, H> {
    host: H,
    shared: Shared<P>,
    #[cfg(feature = "embedded-io-async-07")]
    pub(crate) reply_heap: usize,
}

impl<P: Profile, H: Host> Service<P, H> {
    /// A service that has the commands of `groups`, and links no others.
    pub const fn new(groups: &'static [Group<P>], host: H) -> Self {
        Self {
            host,
            shared: Shared::new(groups),
            #[cfg(feature = "embedded-io-async-07")]
            reply_heap: usize::MAX,
        }
    }

    /// Gives it the program's own [`Command`]s. One that has a built-in command's name replaces it.
    #[must_use]
    pub const fn with_commands(mut self, commands: &'static [Command<P>]) -> Self {
        self.shared.own = commands;
        self
    }

    /// Seeds the choices of `SPOP` and the like, which are the same for the same seed.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.seed(seed);
        self
    }

    pub(crate) const fn seed(&mut self, seed: u32) {
        self.shared.random = Prng::new(seed);
    }

    /// The host that it was given.
    pub const fn host(&mut self) -> &mut H {
        &mut self.host
    }

    /// Takes bytes from the front of `input` up to the end of one request, and answers it.
    ///
    /// Call it until `input` is empty. `parser` keeps a request that is not complete by then. The
    /// time of `keys` is set from the host before the command runs.
    pub fn serve_next(
        &mut self,
        keys: &mut Keyspace<P>,
        parser: &mut Parser<impl Buffer>,
        input: &mut &[u8],
        sink: &mut dyn Sink,
    ) -> Flow {
        self.shared.has_written = false;
        let Some((request, client)) = parser.next_request(input) else { return Flow::Continue };
        let (mut context, mut output) = (self.context(client), Direct::new(sink));
        let flow = match request {
            Ok(args) => {
                keys.set_time(context.host.now());
                let flow = context.answer(keys, args, &mut output).flow;
                parser.end_request();
                flow
            }
            Err(error) => context.refuse(&|print| error.describe(print), &mut output),
        };
        if output.is_closed() && flow != Flow::Quit { Flow::Closed } else { flow }
    }

    /// Whether the latest [`serve_next`](Self::serve_next) ran a write, or an `EXEC` that had one.
    ///
    /// A program that keeps its data in flash can then commit before it passes the reply on.
    pub const fn has_written(&self) -> bool {
        self.shared.has_written
    }

    /// Counts a new client for `INFO`, and resets `parser` for it.
    ///
    /// A program that has one client at a time need not call this.
    pub fn connect(&mut self, parser: &mut Parser<impl Buffer>) {
        parser.reset();
        self.shared.clients = self.shared.clients.saturating_add(1);
        self.shared.identify(parser.client());
    }

    /// Tells `INFO` that a client given to [`connect`](Self::connect) has gone.
    pub const fn disconnect(&mut self) {
        self.shared.clients = self.shared.clients.saturating_sub(1);
    }

    pub(crate) fn context<'a>(&'a mut self, client: &'a mut Client) -> Context<'a, P> {
        self.shared.identify(client);
        Context { host: &mut self.host, shared: &mut self.shared, client }
    }
}

use redlet_keyspace::Keyspace;

use crate::{Buffer, Flow, Group, Host, Parser, Service, Sink, Tunable};

/// A keyspace, and every command on it.
///
/// To share the keyspace, or to link fewer commands, use a [`Service`].
#[derive(Debug)]
pub struct Console<P: Tunable, H> {
    keys: Keyspace<P>,
    service: Service<P, H>,
}

impl<P: Tunable, H: Host> Console<P, H> {
    /// A console that serves `keys`, and sets their time from `host` before each command.
    pub const fn new(keys: Keyspace<P>, host: H) -> Self {
        Self { keys, service: Service::new(Group::ALL_TUNABLE, host) }
    }

    /// Seeds the choices of `SPOP` and the like, which are the same for the same seed.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.service.seed(seed);
        self
    }

    /// The data, for the program's own use between commands.
    pub const fn keyspace(&mut self) -> &mut Keyspace<P> {
        &mut self.keys
    }

    /// Takes bytes from the front of `input` up to the end of one request, and answers it.
    ///
    /// Call it until `input` is empty. `parser` keeps a request that is not complete by then.
    pub fn serve_next(
        &mut self,
        parser: &mut Parser<impl Buffer>,
        input: &mut &[u8],
        sink: &mut dyn Sink,
    ) -> Flow {
        self.service.serve_next(&mut self.keys, parser, input, sink)
    }

    /// Removes expired keys that no client has asked for, as [`Keyspace::sweep`] does.
    pub fn sweep(&mut self, steps: usize) -> usize {
        self.keys.set_time(self.service.host().now());
        self.keys.sweep(steps)
    }
}

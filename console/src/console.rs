use core::fmt;

use redlet_keyspace::{Keyspace, Prng};

use crate::call::Call;
use crate::reply::Reply;
use crate::{Buffer, Parser, Sink, Tunable, commands};

/// What the console needs from the program around it. A closure that returns the time implements
/// it.
pub trait Host {
    /// The time in milliseconds: since 1970 if the date is known, and otherwise since any fixed
    /// moment.
    fn now(&mut self) -> u64;

    /// Stores an RDB file for `SAVE`, or returns the reason that it failed.
    ///
    /// Each call of `read` puts the file's next bytes in a buffer and returns how many, or 0 at the
    /// end.
    fn save(&mut self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<(), &dyn fmt::Display> {
        let _ = read;
        Err(&"this console has nowhere to save")
    }
}

impl<F: FnMut() -> u64> Host for F {
    fn now(&mut self) -> u64 {
        self()
    }
}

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

/// A keyspace, and the commands on it.
#[derive(Debug)]
pub struct Console<P: Tunable, H> {
    keys: Keyspace<P>,
    host: H,
    random: Prng,
    portable: bool,
}

impl<P: Tunable, H: Host> Console<P, H> {
    /// A console that serves `keys`, and sets their time from `host` before each command.
    pub const fn new(keys: Keyspace<P>, host: H) -> Self {
        Self { keys, host, random: Prng::new(0), portable: false }
    }

    /// Seeds the choices of `SPOP` and the like, which are the same for the same seed.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.random = Prng::new(seed);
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
        let mut reply = Reply::new(sink);
        let args = match parser.read(input) {
            None => return Flow::Continue,
            Some(Ok(args)) => args,
            Some(Err(error)) => {
                reply.error(&error);
                return if reply.is_closed() { Flow::Closed } else { Flow::Refused };
            }
        };
        let Self { keys, host, random, portable } = self;
        keys.set_time(host.now());
        let flow = commands::run(&mut Call { name: "", args, reply, keys, host, random, portable });
        // This frees a large request's memory now, rather than when the next one starts.
        parser.reset();
        flow
    }

    /// Removes expired keys that no client has asked for, as [`Keyspace::sweep`] does.
    pub fn sweep(&mut self, steps: usize) -> usize {
        self.keys.set_time(self.host.now());
        self.keys.sweep(steps)
    }
}

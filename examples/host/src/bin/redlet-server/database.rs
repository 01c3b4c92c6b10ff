//! The data, and the commands that are served on it.

use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow};
use redlet_console::{Closed, Flow, Host, Parser, Service, Sink};
use redlet_keyspace::{Keyspace, Profile};

use crate::flash::Flash;
use crate::output::HELD_BYTES;

/// How much work a sweep does between checks of the clock.
const SWEEP_EFFORT: usize = 1000;
const SWEEP_LIMIT: Duration = Duration::from_millis(25);

pub(crate) struct Database<P: Profile, H> {
    keys: Keyspace<P>,
    pub(crate) service: Service<P, H>,
    flash: Option<Flash>,
    /// Why the keys can no longer be trusted, so that the server must stop.
    failure: Option<Error>,
}

impl<P: Profile, H: Host> Database<P, H> {
    pub(crate) fn new(keys: Keyspace<P>, service: Service<P, H>, flash: Option<Flash>) -> Self {
        Self { keys, service, flash, failure: None }
    }

    /// With a flash, the reply waits until what the request wrote has been committed.
    pub(crate) fn serve_next(
        &mut self,
        parser: &mut Parser<Vec<u8>>,
        input: &mut &[u8],
        sink: &mut dyn Sink,
    ) -> Flow {
        let Self { keys, service, flash, failure } = self;
        let Some(flash) = flash else { return service.serve_next(keys, parser, input, sink) };
        if failure.is_some() {
            return Flow::Quit;
        }
        let mut reply = HeldReply(Vec::new());
        let mut flow = service.serve_next(keys, parser, input, &mut reply);
        let outcome = match flow {
            Flow::Closed => Err(anyhow!("with --flash, a reply may take {} MiB", HELD_BYTES >> 20)),
            _ if service.has_written() => flash.commit(keys).context("the commit failed"),
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            (reply.0, flow) = (format!("-ERR {error:#}\r\n").into(), Flow::Continue);
            // No client may read what a restart would lose.
            if service.has_written() {
                *failure = flash.mount(keys).err();
            }
        }
        sink.write(&reply.0).map_or(Flow::Closed, |()| flow)
    }

    /// Fails if a write could be neither committed nor undone.
    pub(crate) fn check(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err).context("cannot return to the last commit")
    }

    /// Removes expired keys for as long as that finds some, within a time limit.
    pub(crate) fn sweep(&mut self) {
        let start = Instant::now();
        self.keys.set_time(self.service.host().now());
        while self.keys.sweep(SWEEP_EFFORT) > 0 && start.elapsed() < SWEEP_LIMIT {}
    }
}

/// A reply that is not sent yet, since it may have to become an error.
struct HeldReply(Vec<u8>);

impl Sink for HeldReply {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        if self.0.len() + bytes.len() > HELD_BYTES {
            return Err(Closed);
        }
        self.0.write(bytes)
    }
}

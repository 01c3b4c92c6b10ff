//! The data, and the commands that are served on it.

use std::time::{Duration, Instant};

use redlet_console::{Flow, Host, Parser, Service, Sink};
use redlet_keyspace::{Keyspace, Profile};

/// How much work a sweep does between checks of the clock.
const SWEEP_EFFORT: usize = 1000;
const SWEEP_LIMIT: Duration = Duration::from_millis(25);

pub(crate) struct Database<P: Profile, H> {
    pub(crate) keys: Keyspace<P>,
    pub(crate) service: Service<P, H>,
}

impl<P: Profile, H: Host> Database<P, H> {
    pub(crate) fn serve_next(
        &mut self,
        parser: &mut Parser<Vec<u8>>,
        input: &mut &[u8],
        sink: &mut dyn Sink,
    ) -> Flow {
        self.service.serve_next(&mut self.keys, parser, input, sink)
    }

    /// Removes expired keys for as long as that finds some, within a time limit.
    pub(crate) fn sweep(&mut self) {
        let start = Instant::now();
        self.keys.set_time(self.service.host().now());
        while self.keys.sweep(SWEEP_EFFORT) > 0 && start.elapsed() < SWEEP_LIMIT {}
    }
}

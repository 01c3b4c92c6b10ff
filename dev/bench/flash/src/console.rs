//! Serving requests that the optimiser cannot see, so that every command of a group is linked.

use core::hint::black_box;

use redlet_console::{Closed, Flow, Group, Parser, RequestLimits, Service, Sink};
use redlet_keyspace::{Keyspace, Policy};

use crate::with;

/// Whether a service with `groups` answers a few requests as it should.
#[inline]
pub fn serves(groups: &'static [Group]) -> bool {
    let mut service = Service::new(groups, || black_box(0));
    let mut parser = Parser::new([0; 128], RequestLimits::REDIS);
    let mut input = black_box(&b"SET k 7 EX 9\nHSET h f v\nEXISTS k h\nPING\n"[..]);
    let mut expected = Expected(b"+OK\r\n:1\r\n:2\r\n+PONG\r\n");
    with(Keyspace::new().with_budget(2048).with_policy(Policy::AllKeysLru), |keys| {
        while !input.is_empty()
            && service.serve_next(keys, &mut parser, &mut input, &mut expected) == Flow::Continue
        {
        }
        keys.sweep(8) == 0 && expected.0.is_empty()
    })
}

/// The replies that are still to come.
struct Expected(&'static [u8]);

impl Sink for Expected {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        self.0 = self.0.strip_prefix(bytes).ok_or(Closed)?;
        Ok(())
    }
}

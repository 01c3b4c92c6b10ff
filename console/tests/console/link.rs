//! A slow link to a service, whose keyspace another task shares.

use std::convert::Infallible;

use embassy_futures::{block_on, yield_now};
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embassy_sync::mutex::Mutex;
use embedded_io_async::{ErrorType, Read, Write};
use redlet_console::{Group, Parser, PerThread, RequestLimits, Service, Tunable};
use redlet_keyspace::{Embedded, Keyspace, Profile};
use redlet_servers::Reply;
use redlet_testkit::heap;

use crate::session::TestHost;

pub(crate) type Keys = Keyspace<PerThread<Embedded>>;

pub(crate) struct Device {
    pub(crate) keys: Mutex<NoopRawMutex, Keys>,
    pub(crate) service: Service<PerThread<Embedded>, TestHost>,
    /// How many bytes of the latest replies were sent while the keyspace was locked.
    pub(crate) sent_locked: usize,
}

impl Device {
    /// A device whose replies may take `reply_heap` bytes of the heap.
    pub(crate) fn new(reply_heap: usize) -> Self {
        PerThread::<Embedded>::set_limits(Embedded::limits());
        let service = Service::new(Group::ALL_TUNABLE, TestHost).with_reply_heap(reply_heap);
        Self { keys: Mutex::new(Keys::default()), service, sent_locked: 0 }
    }

    /// Types `lines` as one client, and returns the replies.
    pub(crate) fn replies(&mut self, lines: &str) -> Vec<Reply> {
        self.replies_while(lines, 1 << 30, |_, _| {})
    }

    /// As [`replies`](Self::replies), with `free` bytes of heap. Whenever the link is awaited and
    /// the keyspace is free, `other_task` gets it and the number of bytes sent.
    pub(crate) fn replies_while(
        &mut self,
        lines: &str,
        free: usize,
        other_task: impl FnMut(&mut Keys, usize),
    ) -> Vec<Reply> {
        let (Self { keys, service, sent_locked }, lines) = (self, format!("{lines}\n"));
        let (input, output) = (lines.as_bytes(), Vec::with_capacity(1 << 20));
        let mut link = Link { input, output, flushed: 0, sent_locked: 0, keys, other_task };
        let mut parser = Parser::new([0; 4096], RequestLimits::REDIS);
        let serving = service.serve(&mut link, &mut parser, || keys.lock());
        let Ok(()) = heap::limited(free, || block_on(serving));
        *sent_locked = link.sent_locked;
        parse_all(&link.output[..link.flushed])
    }
}

fn parse_all(mut output: &[u8]) -> Vec<Reply> {
    let mut replies = Vec::new();
    while !output.is_empty() {
        replies.push(Reply::read(&mut output).unwrap());
    }
    replies
}

struct Link<'a, F> {
    input: &'a [u8],
    output: Vec<u8>,
    flushed: usize,
    sent_locked: usize,
    keys: &'a Mutex<NoopRawMutex, Keys>,
    other_task: F,
}

impl<F: FnMut(&mut Keys, usize)> Link<'_, F> {
    async fn wait(&mut self) {
        yield_now().await;
        if let Ok(mut keys) = self.keys.try_lock() {
            (self.other_task)(&mut keys, self.output.len());
        }
    }
}

impl<F> ErrorType for Link<'_, F> {
    type Error = Infallible;
}

impl<F: FnMut(&mut Keys, usize)> Read for Link<'_, F> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        self.wait().await;
        self.input.read(&mut buffer[..23]).await
    }
}

impl<F: FnMut(&mut Keys, usize)> Write for Link<'_, F> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.wait().await;
        let len = bytes.len().min(48);
        self.output.extend(&bytes[..len]);
        self.sent_locked += if self.keys.try_lock().is_err() { len } else { 0 };
        Ok(len)
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        self.wait().await;
        self.flushed = self.output.len();
        Ok(())
    }
}

//! Serving an async stream.

mod held;
mod parts;
mod transaction;

use embedded_io_async::{Read, Write};
use redlet_keyspace::{Keyspace, Profile};

pub(crate) use self::held::Held;
use self::parts::Parts;
pub(crate) use self::transaction::execute;
use crate::command::Class;
use crate::dispatch::Context;
use crate::reply::Output;
use crate::{Arguments, Buffer, Flow, Host, Parser, Service};

const RECEIVE_BYTES: usize = 64;

impl<P: Profile, H: Host> Service<P, H> {
    /// Serves one client, until its stream ends or fails or it sends `QUIT`.
    ///
    /// For each request, `lock` is given a job to call with the keyspace. The job never waits: its
    /// reply is kept in memory, and sent after `lock` has returned. If `lock` does not call it, the
    /// client gets an error.
    ///
    /// ```
    /// use embassy_sync::{blocking_mutex::raw::NoopRawMutex, mutex::Mutex};
    /// use embedded_io_async::{Read, Write};
    /// use redlet_console::{Group, Parser, RequestLimits, Service};
    /// use redlet_keyspace::Keyspace;
    ///
    /// # fn uptime_millis() -> u64 { 0 }
    /// async fn console(mut uart: impl Read + Write, keys: &Mutex<NoopRawMutex, Keyspace>) -> ! {
    ///     let groups = &[Group::CONNECTION, Group::KEYS, Group::STRINGS, Group::HASHES];
    ///     let mut service = Service::new(groups, uptime_millis);
    ///     let mut parser = Parser::new([0; 512], RequestLimits::REDIS);
    ///     loop {
    ///         let _ = service.serve(&mut uart, &mut parser, async |job| job(&mut *keys.lock().await)).await;
    ///     }
    /// }
    /// ```
    ///
    /// With a blocking mutex, `lock` is `async |job| keys.lock(|keys| job(&mut keys.borrow_mut()))`.
    ///
    /// # Long replies
    ///
    /// The first 256 bytes of a reply need no heap. The rest borrow from it until they are sent, and
    /// leave as much free as they take, up to 4 KiB. If that is not enough:
    ///
    /// - A write, or a whole transaction, gets an error and changes nothing.
    /// - A read of many items is run again for each part that fits, and arrives as it was at first.
    ///   If another task changes those items meanwhile, the ones not yet sent arrive as errors.
    /// - A read gets an error if a single item does not fit, or if the reply is over both 64 KiB and
    ///   eight times the size of the keyspace.
    pub async fn serve<S: Read + Write>(
        &mut self,
        stream: &mut S,
        parser: &mut Parser<impl Buffer>,
        mut lock: impl AsyncFnMut(&mut dyn FnMut(&mut Keyspace<P>)),
    ) -> Result<(), S::Error> {
        parser.reset();
        let mut received = [0; RECEIVE_BYTES];
        while let len @ 1.. = stream.read(&mut received).await? {
            let mut input = received.get(..len).unwrap_or_default();
            while let Some((request, client)) = parser.next_request(&mut input) {
                let (held, context) = (&mut Held::new(self.reply_heap), &mut self.context(client));
                let flow = match request {
                    Ok(args) => exchange(context, args, held, stream, &mut lock).await?,
                    Err(error) => context.refuse(&|print| error.describe(print), held),
                };
                held.send(stream).await?;
                stream.flush().await?;
                match flow {
                    Flow::Quit => return Ok(()),
                    Flow::Continue => parser.end_request(),
                    Flow::Refused | Flow::Closed => {}
                }
            }
        }
        Ok(())
    }

    /// Limits how much of the heap [`serve`](Self::serve) borrows for a reply. The default is 1 MiB.
    #[must_use]
    pub const fn with_reply_heap(mut self, bytes: usize) -> Self {
        self.reply_heap = bytes;
        self
    }
}

/// Answers one request. The reply, or the last part of it, is left in `held`.
async fn exchange<P: Profile, W: Write>(
    context: &mut Context<'_, P>,
    args: Arguments<'_>,
    held: &mut Held,
    stream: &mut W,
    lock: &mut impl AsyncFnMut(&mut dyn FnMut(&mut Keyspace<P>)),
) -> Result<Flow, W::Error> {
    let Some((flow, parts)) = once(lock, |keys| answer(context, keys, args, held)).await else {
        return Ok(context.refuse(&|print| print(b"ERR the keyspace is not available"), held));
    };
    let Some(mut parts) = parts else { return Ok(flow) };
    while !parts.is_finished() {
        held.send(stream).await?;
        if once(lock, |keys| parts.advance(context, keys, held)).await != Some(true) {
            parts.abandon(stream).await?;
            break;
        }
    }
    Ok(flow)
}

/// Runs a request, and puts its reply or the first of its parts in `held`.
fn answer<'a, P: Profile>(
    context: &mut Context<'_, P>,
    keys: &mut Keyspace<P>,
    args: Arguments<'a>,
    held: &mut Held,
) -> (Flow, Option<Parts<'a, P>>) {
    keys.set_time(context.host.now());
    let before = context.shared.clone();
    let answered = context.answer(keys, args.clone(), held);
    let is_read = answered.class == Some(Class::Read);
    let is_too_long = is_read && held.is_closed() && !held.is_error();
    let parts = is_too_long.then(|| Parts::begin(context, keys, (args, before), held)).flatten();
    held.end_command(is_read);
    (answered.flow, parts)
}

/// Has `lock` call `job`, and returns the result. Further calls do nothing.
async fn once<P: Profile, R>(
    lock: &mut impl AsyncFnMut(&mut dyn FnMut(&mut Keyspace<P>)),
    job: impl FnOnce(&mut Keyspace<P>) -> R,
) -> Option<R> {
    let (mut job, mut result) = (Some(job), None);
    lock(&mut |keys| {
        if let Some(job) = job.take() {
            result = Some(job(keys));
        }
    })
    .await;
    result
}

//! Serving an async stream.

mod exchange;
mod held;
mod transaction;

use core::ops::DerefMut;

use embedded_io_async::{Read, Write};
use redlet_keyspace::{Keyspace, Profile};

use self::exchange::exchange;
use self::held::Held;
pub(crate) use self::transaction::{Accepted, accept};
use crate::{Buffer, Flow, Host, Parser, Service};

const RECEIVE_BYTES: usize = 64;

impl<P: Profile, H: Host> Service<P, H> {
    /// Serves one client, until its stream ends or fails or it sends `QUIT`.
    ///
    /// It awaits `lock` for each request, runs the command, and drops the guard before it sends the
    /// reply. So other tasks do not wait for the stream, unless memory is too short for the reply.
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
    ///         let _ = service.serve(&mut uart, &mut parser, || keys.lock()).await;
    ///     }
    /// }
    /// ```
    ///
    /// # Long replies
    ///
    /// The first 256 bytes of a reply need no heap. The rest borrow from it until they are sent, and
    /// leave as much free as they take, up to 4 KiB. If that is not enough:
    ///
    /// - A read still arrives whole. It is sent in parts, and the guard is kept until only the last
    ///   part is left. So give a stream that can stall a timeout.
    /// - A write, such as `LPOP` with a count, gets an error and changes nothing. So do a union or a
    ///   difference, `ZINTER`, and the program's own commands. If one of these is in a transaction,
    ///   none of that runs, unless the transaction itself is what makes the reply long.
    /// - A read gets an error if its reply is over both 64 KiB and eight times the keyspace's size.
    ///
    /// # Cancellation
    ///
    /// Dropping the future ends the client as a disconnection does, so close its stream too. Each
    /// command and each transaction has then either run to its end or not begun.
    pub async fn serve<S: Read + Write, G: DerefMut<Target = Keyspace<P>>>(
        &mut self,
        stream: &mut S,
        parser: &mut Parser<impl Buffer>,
        mut lock: impl AsyncFnMut() -> G,
    ) -> Result<(), S::Error> {
        let Connected(parser) = &mut Connected::new(parser);
        let mut received = [0; RECEIVE_BYTES];
        while let len @ 1.. = stream.read(&mut received).await? {
            let mut input = received.get(..len).unwrap_or_default();
            while let Some((request, client)) = parser.next_request(&mut input) {
                let (held, context) = (&mut Held::new(self.reply_heap), &mut self.context(client));
                let flow = match request {
                    Ok(args) => exchange(context, &mut *lock().await, args, held, stream).await?,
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

/// A client's parser. It is reset however the client ends, which frees an open transaction.
struct Connected<'a, B: Buffer>(&'a mut Parser<B>);

impl<'a, B: Buffer> Connected<'a, B> {
    fn new(parser: &'a mut Parser<B>) -> Self {
        parser.reset();
        Self(parser)
    }
}

impl<B: Buffer> Drop for Connected<'_, B> {
    fn drop(&mut self) {
        self.0.reset();
    }
}

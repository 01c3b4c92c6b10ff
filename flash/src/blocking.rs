//! The driver for `embedded-storage`.

use core::marker::PhantomData;
use core::ops::Range;

use embedded_storage::nor_flash::NorFlash;
use redlet_keyspace::{Keyspace, Profile};

use crate::commit::{Commit, Format, Prepare};
use crate::error::Fault;
use crate::kinds::{All, Kinds};
use crate::mount::Mount;
use crate::port::{Call, Job, Port};
use crate::state::State;
use crate::{Error, Found, Options, Usage};

/// A region of NOR flash that keeps a [`Keyspace`] through power cuts.
///
/// `K` is the types that it stores. See the [crate's page](crate) for an example.
#[derive(Debug)]
pub struct Store<F, K = All> {
    flash: F,
    state: State,
    kinds: PhantomData<K>,
}

impl<F: NorFlash, K: Kinds> Store<F, K> {
    /// A store in `region` of `flash`, which may be a `&mut` to a driver. It reads nothing yet.
    ///
    /// # Errors
    ///
    /// [`Error::Region`], unless `region` is two or more whole pages. An odd page is not used.
    pub fn new(flash: F, region: Range<u32>, options: Options<K>) -> Result<Self, Error<F::Error>> {
        let sizes = [F::READ_SIZE, F::WRITE_SIZE, F::ERASE_SIZE];
        let state = State::new(region, sizes, flash.capacity(), &options).map_err(Fault::widen)?;
        Ok(Self { flash, state, kinds: PhantomData })
    }

    /// Replaces the contents of `keys` by the last commit, and starts its journal. It writes nothing.
    ///
    /// Set the keyspace's time first. Its settings stay, and no key is evicted: if the keys take
    /// more than the budget, the next write evicts.
    ///
    /// # Errors
    ///
    /// `keys` is then as it was or empty, and commits are refused until a mount or a format succeeds.
    pub fn mount<P: Profile>(&mut self, keys: &mut Keyspace<P>) -> Result<Found, Error<F::Error>> {
        let mut port = self.state.port();
        let mut mount = Mount::<P, K>::new(&mut self.state, keys);
        run(&mut self.flash, &mut port, &mut mount).map(|()| mount.found)
    }

    /// Writes all that has changed in `keys`, or none of it. It needs no memory.
    ///
    /// With no change it writes nothing, except once after a mount, and except the time under
    /// [`Clock::Restarts`](crate::Clock::Restarts) while a key has a deadline. A keyspace other than the one that was
    /// mounted is written whole.
    ///
    /// # Errors
    ///
    /// `keys` keeps its changes, and the next commit includes them. After [`Error::Flash`], a mount
    /// may find this commit or the last.
    pub fn commit<P: Profile>(&mut self, keys: &mut Keyspace<P>) -> Result<(), Error<F::Error>> {
        self.write(keys, false)
    }

    /// As [`commit`](Self::commit), but it writes an image of every key and so empties the log.
    /// Commits do that by themselves when they must.
    pub fn compact<P: Profile>(&mut self, keys: &mut Keyspace<P>) -> Result<(), Error<F::Error>> {
        self.write(keys, true)
    }

    /// Erases a page that a commit would soon have to, and tells whether there was one. Call it when
    /// there is time to spare. What it has erased is forgotten at the next mount.
    pub fn prepare(&mut self) -> Result<bool, Error<F::Error>> {
        let mut port = self.state.port();
        let mut prepare = Prepare::new(&mut self.state).map_err(Fault::widen)?;
        run(&mut self.flash, &mut port, &mut prepare).map(|()| prepare.has_erased())
    }

    /// Erases the region, whatever it holds, and leaves an empty store that is ready for a commit.
    /// If a store's format is cut, a mount finds its last commit or no keys.
    pub fn format(&mut self) -> Result<(), Error<F::Error>> {
        let (mut port, empty) = (self.state.port(), Keyspace::new());
        run(&mut self.flash, &mut port, &mut Format::<K>::new(&mut self.state, &empty))
    }

    /// Whether nothing has changed in `keys` since it was mounted or committed, but the time. O(1).
    pub fn is_committed<P: Profile>(&self, keys: &Keyspace<P>) -> bool {
        self.state.is_committed(keys)
    }

    /// What `keys` would take as an image, and what the log has taken. O(n), and it reads no flash.
    pub fn usage<P: Profile>(&self, keys: &Keyspace<P>) -> Result<Usage, Error<F::Error>> {
        self.state.usage::<P, K>(keys).map_err(Fault::widen)
    }

    /// The driver, for use outside the region.
    pub const fn flash_mut(&mut self) -> &mut F {
        &mut self.flash
    }

    /// Gives the driver back.
    pub fn into_flash(self) -> F {
        self.flash
    }

    fn write<P: Profile>(
        &mut self,
        keys: &mut Keyspace<P>,
        wants_image: bool,
    ) -> Result<(), Error<F::Error>> {
        let mut port = self.state.port();
        loop {
            let mut commit = Commit::<P, K>::new(&mut self.state, keys);
            let plan = commit.plan(wants_image);
            if plan == Ok(true) {
                run(&mut self.flash, &mut port, &mut commit)?;
            }
            drop(commit);
            if let Some(result) = self.state.conclude(plan, keys) {
                return result.map_err(Fault::widen);
            }
        }
    }
}

#[inline(never)]
fn run<F: NorFlash>(
    flash: &mut F,
    port: &mut Port,
    job: &mut dyn Job,
) -> Result<(), Error<F::Error>> {
    while let Some(call) = port.next(job).map_err(Fault::widen)? {
        let result = match call {
            Call::Read(offset, bytes) => flash.read(offset, bytes),
            Call::Write(offset, bytes) => flash.write(offset, bytes),
            Call::Erase(from, to) => flash.erase(from, to),
        };
        result.or_else(|error| if port.recover() { Ok(()) } else { Err(Error::Flash(error)) })?;
    }
    Ok(())
}

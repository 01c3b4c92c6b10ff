//! The traits, with the checks that the strictest real drivers make.

use std::future::pending;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash, check_erase, check_read,
    check_write,
};
use embedded_storage_async::nor_flash as asynch;

use crate::{Failure, Flash};

/// The error of a simulated flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failed(pub Failure);

impl NorFlashError for Failed {
    fn kind(&self) -> NorFlashErrorKind {
        NorFlashErrorKind::Other
    }
}

impl<const W: usize, const P: usize, const R: usize> ErrorType for Flash<W, P, R> {
    type Error = Failed;
}

impl<const W: usize, const P: usize, const R: usize> ReadNorFlash for Flash<W, P, R> {
    const READ_SIZE: usize = R;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Failed> {
        check_read(self, offset, bytes.len()).expect("a read is out of line");
        self.chip().read(offset as usize, bytes)
    }

    fn capacity(&self) -> usize {
        self.chip().bytes.len()
    }
}

impl<const W: usize, const P: usize, const R: usize> NorFlash for Flash<W, P, R> {
    const WRITE_SIZE: usize = W;
    const ERASE_SIZE: usize = P;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Failed> {
        check_erase(self, from, to).expect("an erase is out of line");
        let mut starts = (from as usize..to as usize).step_by(P);
        starts.try_for_each(|start| self.chip().erase(start..start + P))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Failed> {
        check_write(self, offset, bytes.len()).expect("a write is out of line");
        self.chip().write(offset as usize, bytes)
    }
}

impl<const W: usize, const P: usize, const R: usize> asynch::ReadNorFlash for Flash<W, P, R> {
    const READ_SIZE: usize = R;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Failed> {
        finish(ReadNorFlash::read(self, offset, bytes)).await
    }

    fn capacity(&self) -> usize {
        ReadNorFlash::capacity(self)
    }
}

impl<const W: usize, const P: usize, const R: usize> asynch::NorFlash for Flash<W, P, R> {
    const WRITE_SIZE: usize = W;
    const ERASE_SIZE: usize = P;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Failed> {
        finish(NorFlash::erase(self, from, to)).await
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Failed> {
        finish(NorFlash::write(self, offset, bytes)).await
    }
}

/// A second write still panics unless the chip [allows it](crate::Chip::allows_rewrites).
impl<const W: usize, const P: usize, const R: usize> asynch::MultiwriteNorFlash for Flash<W, P, R> {}

async fn finish(result: Result<(), Failed>) -> Result<(), Failed> {
    if result == Err(Failed(Failure::Hang)) { pending().await } else { result }
}

/// Runs `future` until it ends, or until an operation [hangs](Failure::Hang) and it is dropped.
pub fn run<F: Future>(future: F) -> Option<F::Output> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}

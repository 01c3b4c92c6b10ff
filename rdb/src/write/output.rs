use super::piece::Piece;
use crate::checksum::Digest;

/// Everything that comes before the checksum.
pub(super) trait Pieces<'a> {
    /// Fills the empty `piece`, or returns `false` if there are no more.
    fn next(&mut self, piece: &mut Piece<'a>) -> bool;
}

/// Copies pieces into buffers of any size, and then their checksum.
pub(super) struct Output<'a> {
    piece: Piece<'a>,
    /// `None` once the checksum is in `piece`.
    digest: Option<Digest>,
}

impl<'a> Output<'a> {
    pub(super) fn new() -> Self {
        Self { piece: Piece::new(), digest: Some(Digest::EMPTY) }
    }

    #[inline(never)]
    pub(super) fn read(&mut self, pieces: &mut dyn Pieces<'a>, buffer: &mut [u8]) -> usize {
        let mut filled = 0;
        while let Some(unfilled @ [_, ..]) = buffer.get_mut(filled..) {
            if self.piece.len() == 0 {
                self.piece.clear();
                if !pieces.next(&mut self.piece) {
                    let Some(digest) = self.digest.take() else { break };
                    self.piece.push(&digest.get().to_le_bytes());
                }
            }
            let count = self.piece.take(unfilled);
            if let Some(digest) = &mut self.digest {
                digest.update(unfilled.get(..count).unwrap_or_default());
            }
            filled += count;
        }
        filled
    }

    /// Counts the bytes still to come. This consumes `pieces`, so pass a copy.
    pub(super) fn remaining(&self, pieces: &mut dyn Pieces<'a>) -> usize {
        let mut total = self.piece.len() + if self.digest.is_some() { size_of::<u64>() } else { 0 };
        let mut piece = Piece::new();
        while pieces.next(&mut piece) {
            total = total.saturating_add(piece.len());
            piece.clear();
        }
        total
    }
}

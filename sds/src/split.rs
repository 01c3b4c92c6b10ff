use core::iter::FusedIterator;

/// The pieces of a string between separators. See [`Sds::split_on`](crate::Sds::split_on).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct SplitOn<'a, 's> {
    /// `None` once the last piece has been returned.
    rest: Option<&'a [u8]>,
    separator: &'s [u8],
}

impl<'a, 's> SplitOn<'a, 's> {
    pub(crate) fn new(text: &'a [u8], separator: &'s [u8]) -> Self {
        Self { rest: (!text.is_empty()).then_some(text), separator }
    }
}

impl<'a> Iterator for SplitOn<'a, '_> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.rest.take()?;
        if !self.separator.is_empty() {
            for (piece, tail) in (0..rest.len()).filter_map(|at| rest.split_at_checked(at)) {
                self.rest = tail.strip_prefix(self.separator);
                if self.rest.is_some() {
                    return Some(piece);
                }
            }
        }
        Some(rest)
    }
}

impl FusedIterator for SplitOn<'_, '_> {}

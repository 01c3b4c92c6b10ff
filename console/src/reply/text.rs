//! Errors and other text that is put together from pieces.

use core::fmt;

use super::Reply;

/// Takes the pieces of a text.
pub(crate) type Print<'a> = &'a mut dyn FnMut(&[u8]);

impl Reply<'_> {
    /// Starts an error with `text`. A line end must follow.
    pub(crate) fn begin_error(&mut self, text: &str) {
        self.begin(b"-", 0);
        self.in_line(text.as_bytes());
    }

    /// An error of one line, whatever bytes `message` prints.
    pub(crate) fn error_from(&mut self, message: &dyn Fn(Print<'_>)) {
        self.begin_error("");
        message(&mut |piece| self.in_line(piece));
        self.end_line();
    }

    /// As [`error_from`](Self::error_from), and it links `core::fmt`.
    pub(crate) fn error(&mut self, message: fmt::Arguments<'_>) {
        struct Pieces<'a>(Print<'a>);

        impl fmt::Write for Pieces<'_> {
            fn write_str(&mut self, piece: &str) -> fmt::Result {
                (self.0)(piece.as_bytes());
                Ok(())
            }
        }

        // Only `message` can fail, and then what it has printed is all there is to send.
        self.error_from(&|print| _ = fmt::write(&mut Pieces(print), message));
    }

    /// Part of a line. A CR or an LF in it becomes a space, so that it cannot end the line.
    pub(crate) fn in_line(&mut self, text: &[u8]) {
        for (at, piece) in text.split(|byte| matches!(byte, b'\r' | b'\n')).enumerate() {
            if at > 0 {
                self.raw(b" ");
            }
            self.raw(piece);
        }
    }

    /// Text for people to read, which is printed twice: first to measure it.
    pub(crate) fn verbatim(&mut self, text: &dyn Fn(Print<'_>)) {
        let (marker, format) = if self.is_resp3() { (b"=", &b"txt:"[..]) } else { (b"$", &[][..]) };
        let mut len = format.len();
        text(&mut |piece| len += piece.len());
        self.header(marker, len as i64, 0);
        self.raw(format);
        text(&mut |piece| self.raw(piece));
        self.end_line();
    }
}

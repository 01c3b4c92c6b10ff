//! Printing a score.

use core::fmt::Write;

use redlet_base::Value;

use crate::Buffer;
use crate::decimal::Decimal;

/// Holds the longest text of a score.
pub type ScoreBuffer = Buffer<32>;

/// The score as an integer, if Redis would pack it as one.
///
/// It reads the bits, because most targets convert and compare doubles by calling library routines.
#[inline(never)]
pub fn whole(score: f64) -> Option<i64> {
    const EXPONENT_OF_ONE: u32 = 1023;
    let unsigned = score.to_bits() << 1;
    if unsigned == 0 {
        return Some(0);
    }
    let power =
        ((unsigned >> 53) as u32).checked_sub(EXPONENT_OF_ONE).filter(|&power| power < 63)?;
    let digits = unsigned << 10 | 1 << 63;
    let (magnitude, fraction) = ((digits >> (63 - power)) as i64, digits << (power + 1));
    let integer = if score.is_sign_negative() { -magnitude } else { magnitude };
    (fraction == 0 && magnitude <= 1 << 62).then_some(integer)
}

/// Prints as C's `%.17g` does, and so as Redis 6.2 does.
pub fn seventeen_digits(score: f64) -> ScoreBuffer {
    print(score, |text| {
        let mut rounded = ScoreBuffer::new();
        // A buffer never fails a write.
        let _ = write!(rounded, "{score:.16e}");
        let decimal = Decimal::parse(&rounded);
        if (-4..17).contains(&decimal.magnitude()) {
            decimal.print_plain(text);
        } else {
            decimal.print_scientific(2, text);
        }
    })
}

/// Prints the fewest digits that read back as `score`, in the notation that Redis 7.2 picks.
pub fn shortest(score: f64) -> ScoreBuffer {
    print(score, |text| {
        if let Some(integer) = whole(score) {
            return text.push(&Value::Int(integer).text());
        }
        let decimal = Decimal::shortest(score);
        let exponent = decimal.exponent();
        if (-6..=7).contains(&exponent) || (exponent < 0 && (-3..=3).contains(&decimal.magnitude()))
        {
            decimal.print_plain(text);
        } else {
            decimal.print_scientific(1, text);
        }
    })
}

/// Prints NaN, the infinities and the zeros, and leaves any other score to `print_digits`.
fn print(score: f64, print_digits: impl FnOnce(&mut ScoreBuffer)) -> ScoreBuffer {
    let mut text = Buffer::new();
    if score.is_nan() {
        text.push(b"nan");
    } else if score.is_infinite() || score == 0.0 {
        text.push(if score.is_sign_negative() { b"-" } else { b"" });
        text.push(if score == 0.0 { b"0" } else { b"inf" });
    } else {
        print_digits(&mut text);
    }
    text
}

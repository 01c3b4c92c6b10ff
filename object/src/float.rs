//! Floats as text, the way Redis reads and writes them.

use core::fmt;
use core::ops::Deref;

use redlet_base::{Error, Value};
use redlet_float::ScoreBuffer;

use crate::Profile;
use crate::rules::{Scores, rules};

/// Reads a score or a float increment as Redis does.
///
/// `inf`, `.5` and `5.` are numbers. `nan`, surrounding spaces, and whatever would round to
/// infinity or to zero are [`Error::NotAFloat`].
///
/// ```
/// use redlet_object::{Error, parse_float};
///
/// assert_eq!(parse_float("-1.5e3"), Ok(-1500.0));
/// assert_eq!(parse_float("1e400"), Err(Error::NotAFloat));
/// ```
#[doc(alias = "string2d")]
pub fn parse_float<'v>(text: impl Into<Value<'v>>) -> Result<f64, Error> {
    redlet_float::parse_value(text.into())
}

/// As [`parse_float`], but a number may round to zero or to infinity. Redis reads the bounds of a
/// range of scores this way.
///
/// ```
/// assert_eq!(redlet_object::parse_float_saturating("1e400"), Ok(f64::INFINITY));
/// ```
pub fn parse_float_saturating<'v>(text: impl Into<Value<'v>>) -> Result<f64, Error> {
    redlet_float::parse_saturating(&text.into().text()).ok_or(Error::NotAFloat)
}

/// A score printed as Redis prints it. Derefs to `str`.
///
/// ```
/// use redlet_object::{Classic, Modern, ScoreText};
///
/// assert_eq!(&*ScoreText::new::<Modern>(0.1), "0.1");
/// assert_eq!(&*ScoreText::new::<Classic>(0.1), "0.10000000000000001");
/// ```
#[doc(alias = "d2string")]
#[derive(Clone)]
pub struct ScoreText(ScoreBuffer);

impl ScoreText {
    /// Prints 17 significant digits for a `Classic` profile, and the fewest that read back the
    /// same for the others.
    pub fn new<P: Profile>(score: f64) -> Self {
        Self(if const { matches!(rules::<P>().scores, Scores::SeventeenDigits) } {
            redlet_float::seventeen_digits(score)
        } else {
            redlet_float::shortest(score)
        })
    }
}

impl Deref for ScoreText {
    type Target = str;

    fn deref(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl AsRef<[u8]> for ScoreText {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for ScoreText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for ScoreText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

//! Redis's glob patterns: `*`, `?`, `[a-c]`, `[^a]` and `\` before any byte.

/// Whether all of `text` matches, in O(pattern × text) at worst.
pub(crate) fn matches(pattern: &[u8], text: &[u8]) -> bool {
    matches_by(pattern, text, |byte| byte)
}

pub(crate) fn matches_ignoring_case(pattern: &[u8], text: &[u8]) -> bool {
    matches_by(pattern, text, |byte| byte.to_ascii_lowercase())
}

fn matches_by(mut pattern: &[u8], mut text: &[u8], fold: fn(u8) -> u8) -> bool {
    // In Redis a second star does not match the empty string.
    if text.is_empty() {
        return matches!(pattern, b"" | b"*");
    }
    // Backtracking to the latest star is enough, because it can match whatever an earlier one
    // could.
    let mut after_star = None;
    while let [byte, rest @ ..] = text {
        if let [b'*', after @ ..] = pattern {
            if after.is_empty() {
                return true;
            }
            (pattern, after_star) = (after, Some((after, rest)));
        } else if let Some(after) = match_one(pattern, fold(*byte), fold) {
            (pattern, text) = (after, rest);
        } else if let Some(retry) = after_star {
            (pattern, text) = retry;
            after_star = text.get(1..).map(|later| (pattern, later));
        } else {
            return false;
        }
    }
    pattern.iter().all(|&byte| byte == b'*')
}

/// The rest of `pattern`, if its first element matches `byte`.
fn match_one(pattern: &[u8], byte: u8, fold: fn(u8) -> u8) -> Option<&[u8]> {
    let (mut class, wanted) = match pattern {
        [] => return None,
        [b'?', rest @ ..] => return Some(rest),
        [b'[', b'^', class @ ..] => (class, false),
        [b'[', class @ ..] => (class, true),
        [b'\\', literal, rest @ ..] | [literal, rest @ ..] => {
            return (fold(*literal) == byte).then_some(rest);
        }
    };
    let mut found = false;
    loop {
        let (one, other);
        (one, other, class) = match class {
            // A class that is never closed ends with the pattern.
            [b']', rest @ ..] | rest @ [] => return (found == wanted).then_some(rest),
            [b'\\', literal, rest @ ..] => (*literal, *literal, rest),
            [one, b'-', other, rest @ ..] => (*one, *other, rest),
            [literal, rest @ ..] => (*literal, *literal, rest),
        };
        found |= (fold(one.min(other))..=fold(one.max(other))).contains(&byte);
    }
}

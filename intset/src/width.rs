use redlet_base::packed::frame::{read, write};

/// The bytes that each member of a set takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    /// Parses the first field of a header.
    #[inline]
    pub(crate) fn from_field(field: usize) -> Option<Self> {
        match field {
            2 => Some(Self::Two),
            4 => Some(Self::Four),
            8 => Some(Self::Eight),
            _ => None,
        }
    }

    /// The smallest width that holds `member`.
    #[inline]
    pub(crate) fn of(member: i64) -> Self {
        match (i16::try_from(member), i32::try_from(member)) {
            (Ok(_), _) => Self::Two,
            (_, Ok(_)) => Self::Four,
            _ => Self::Eight,
        }
    }

    #[inline]
    pub(crate) fn bytes(self) -> usize {
        self as usize
    }

    /// How many members fit in `bytes`, without a division.
    #[inline]
    pub(crate) fn count_in(self, bytes: usize) -> usize {
        bytes >> self.bytes().trailing_zeros()
    }

    /// The member at `index`, which must be no more than the count.
    pub(crate) fn read(self, members: &[u8], index: usize) -> Option<i64> {
        let at = index * self.bytes();
        Some(match self {
            Self::Two => i16::from_le_bytes(read(members, at)?).into(),
            Self::Four => i32::from_le_bytes(read(members, at)?).into(),
            Self::Eight => i64::from_le_bytes(read(members, at)?),
        })
    }

    /// Overwrites the member at `index`.
    pub(crate) fn write(self, members: &mut [u8], index: usize, member: i64) {
        debug_assert!(Self::of(member) <= self, "a member would lose its high bytes");
        let at = index * self.bytes();
        match self {
            Self::Two => write(members, at, (member as i16).to_le_bytes()),
            Self::Four => write(members, at, (member as i32).to_le_bytes()),
            Self::Eight => write(members, at, member.to_le_bytes()),
        }
    }

    /// Returns `Ok` with the index of `member`, or `Err` with the index at which to insert it.
    #[inline]
    pub(crate) fn search(self, members: &[u8], member: i64) -> Result<usize, usize> {
        match (self, i16::try_from(member), i32::try_from(member)) {
            (Self::Two, Ok(member), _) => search(members, member, i16::from_le_bytes),
            (Self::Four, _, Ok(member)) => search(members, member, i32::from_le_bytes),
            (Self::Eight, ..) => search(members, member, i64::from_le_bytes),
            // The member is too wide for the set, so it sorts before or after all of it.
            _ if member < 0 => Err(0),
            _ => Err(self.count_in(members.len())),
        }
    }
}

#[inline]
fn search<const N: usize, T: Ord>(
    members: &[u8],
    member: T,
    decode: impl Fn([u8; N]) -> T,
) -> Result<usize, usize> {
    members.as_chunks().0.binary_search_by(|&stored| decode(stored).cmp(&member))
}

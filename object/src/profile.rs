use core::hash::BuildHasher;

use redlet_base::DefaultHashBuilder;
use redlet_base::packed::{Format, Packed};
use redlet_listpack::ListpackFormat;
use redlet_quicklist::{LongList, Quicklist};
use redlet_ziplist::ZiplistFormat;

use crate::list::{FillOf, Linked};
use crate::rules::{self, Rules};

/// Chooses the packed format, the limits and the hasher. It changes speed and size, not answers.
///
/// A profile is a type, so a firmware links only the format it uses and its limits fold to
/// constants. The limits may also be read from a `static`, and apply from a value's next write.
///
/// ```
/// use redlet_object::{DefaultHashBuilder, Embedded, Encoding, Hash, Limits, Profile};
///
/// struct Tiny;
///
/// impl Profile for Tiny {
///     type Base = Embedded;
///     type Hasher = DefaultHashBuilder;
///
///     fn limits() -> Limits {
///         let mut limits = Embedded::limits();
///         limits.hash_entries = 1;
///         limits
///     }
///
///     fn hasher() -> DefaultHashBuilder {
///         DefaultHashBuilder::with_seed(7)
///     }
/// }
///
/// let mut hash = Hash::with_profile(Tiny);
/// hash.try_extend([("a", 1), ("b", 2)])?;
/// assert_eq!(hash.encoding(), Encoding::Hashtable);
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub trait Profile: Sized + 'static {
    /// The profile whose encodings to use: [`Embedded`], [`Modern`] or [`Classic`].
    type Base: BaseProfile;

    /// The hasher for the members of large values. Use a keyed one if they come from a network.
    type Hasher: BuildHasher + Clone;

    /// How large a value may be and stay packed.
    fn limits() -> Limits;

    /// The hasher for a new table.
    fn hasher() -> Self::Hasher;
}

/// How large a value may be and stay packed. Every limit is inclusive.
///
/// A ziplist takes no element over 250 bytes whatever is set here, because removing the neighbour
/// of a longer one could need memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of an `embstr`.
    pub embstr_bytes: usize,
    /// The elements of a packed list or of a quicklist's node. `usize::MAX` leaves it to
    /// [`list_bytes`](Self::list_bytes).
    #[doc(alias("list-max-ziplist-entries", "list-max-listpack-size"))]
    pub list_entries: usize,
    /// The bytes of one element of a ziplist list. Listpack lists do not use it.
    #[doc(alias = "list-max-ziplist-value")]
    pub list_value: usize,
    /// The bytes of a packed list or of a quicklist's node.
    #[doc(alias = "list-max-listpack-size")]
    pub list_bytes: usize,
    /// The fields of a packed hash.
    #[doc(alias("hash-max-listpack-entries", "hash-max-ziplist-entries"))]
    pub hash_entries: usize,
    /// The bytes of one field or value of a packed hash.
    #[doc(alias("hash-max-listpack-value", "hash-max-ziplist-value"))]
    pub hash_value: usize,
    /// The members of an intset.
    #[doc(alias = "set-max-intset-entries")]
    pub intset_entries: usize,
    /// The members of a listpack set. `Classic` has no such encoding.
    #[doc(alias = "set-max-listpack-entries")]
    pub set_entries: usize,
    /// The bytes of one member of a listpack set.
    #[doc(alias = "set-max-listpack-value")]
    pub set_value: usize,
    /// The members of a packed sorted set.
    #[doc(alias("zset-max-listpack-entries", "zset-max-ziplist-entries"))]
    pub sorted_set_entries: usize,
    /// The bytes of one member of a packed sorted set.
    #[doc(alias("zset-max-listpack-value", "zset-max-ziplist-value"))]
    pub sorted_set_value: usize,
    /// The bytes of a whole packed hash, set or sorted set.
    pub packed_bytes: usize,
}

const MODERN: Limits = Limits {
    embstr_bytes: 44,
    list_entries: usize::MAX,
    list_value: 64,
    list_bytes: 8192,
    hash_entries: 512,
    hash_value: 64,
    intset_entries: 512,
    set_entries: 128,
    set_value: 64,
    sorted_set_entries: 128,
    sorted_set_value: 64,
    packed_bytes: 1 << 30,
};

const CLASSIC: Limits =
    Limits { list_entries: 512, list_bytes: MODERN.packed_bytes, set_entries: 0, ..MODERN };

const EMBEDDED: Limits = Limits {
    list_bytes: 512,
    hash_entries: 32,
    intset_entries: 128,
    set_entries: 32,
    sorted_set_entries: 32,
    packed_bytes: 1024,
    ..MODERN
};

/// The default: [`Modern`] tuned so that no block is large and no single operation slow.
///
/// Scores that are not whole are packed in binary, which keeps float printing and parsing out of
/// the firmware.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Embedded;

/// The encodings and limits of Redis 7.2 and Valkey: listpacks and quicklists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modern;

/// The encodings and limits of Redis 6.2, with the lists of Redis 3.0: ziplists and linked lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classic;

/// One of the three sets of encodings that a [`Profile`] builds on. The trait is sealed.
pub trait BaseProfile: Encodings + Profile {
    /// The name of the type, such as `"Embedded"`.
    const NAME: &'static str;
}

/// The rules and types of a base profile. No other crate can name this trait, which seals
/// [`BaseProfile`].
pub trait Encodings {
    const RULES: Rules;
    type Format: Format + Clone;
    type LongList<P: Profile>: LongList<FormatOf<P>>;
}

macro_rules! base_profile {
    ($name:ident, $constants:ident, $format:ty, $long_list:ty) => {
        impl BaseProfile for $name {
            const NAME: &'static str = stringify!($name);
        }

        impl Encodings for $name {
            const RULES: Rules = rules::$constants;
            type Format = $format;
            type LongList<P: Profile> = $long_list;
        }

        impl Profile for $name {
            type Base = Self;
            type Hasher = DefaultHashBuilder;

            #[inline]
            fn limits() -> Limits {
                $constants
            }

            #[inline]
            fn hasher() -> DefaultHashBuilder {
                DefaultHashBuilder::new()
            }
        }
    };
}

base_profile!(Embedded, EMBEDDED, ListpackFormat, Quicklist<FillOf<P>>);
base_profile!(Modern, MODERN, ListpackFormat, Quicklist<FillOf<P>>);
base_profile!(Classic, CLASSIC, ZiplistFormat, Linked<FormatOf<P>>);

pub(crate) type FormatOf<P> = <<P as Profile>::Base as Encodings>::Format;

/// The ziplist or listpack of a profile.
pub(crate) type PackedOf<P> = Packed<FormatOf<P>>;

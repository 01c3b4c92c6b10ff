//! `Clone`, which aborts when memory runs out, as std's does.

use crate::{Keyspace, Profile};

redlet_base::aborting_impls! {
    impl[P: Profile] Clone for Keyspace<P>;
}

//! The traits of std's strings that cannot return an error. Indexing comes through `Deref`.

use crate::Sds;

redlet_base::aborting_impls! {
    impl[] Clone for Sds;
    impl[] Append for Sds;
}

//! Tables of keys. Each key is declared once, with what may become of it at a restart.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// A table that [`tables!`] declares.
pub(crate) trait Table: PartialEq + Serialize + DeserializeOwned {
    /// Takes from `now` the keys that may change at a restart, and says whether the next step must be chosen afresh.
    fn adopt(&mut self, now: &Self) -> bool;

    /// The first member that differs.
    fn first_difference(&self, other: &Self) -> Option<&'static str>;
}

/// What may follow `=>` after a key, as rules for [`Table::adopt`]. A key without one may not change.
pub(crate) mod at_restart {
    use super::Table;

    pub fn may_change<T: Clone>(before: &mut T, now: &T) -> bool {
        before.clone_from(now);
        false
    }

    /// It may change, and acts on the very next step's length.
    pub fn changes_step<T: Clone + PartialEq>(before: &mut T, now: &T) -> bool {
        std::mem::replace(before, now.clone()) != *now
    }

    /// It names a file that is no longer read, and may name it in another place.
    pub fn may_move<T: Clone>(before: &mut Option<T>, now: &Option<T>) -> bool {
        before.is_some() && now.is_some() && may_change(before, now)
    }

    /// It is a table whose own keys say.
    pub fn by_key<T: Table>(before: &mut T, now: &T) -> bool {
        before.adopt(now)
    }
}

/// Declares tables that refuse unknown keys.
macro_rules! tables {
    ($($(#[$meta:meta])* $type:ident {
        $($(#[$key_meta:meta])* $key:ident: $kind:ty $(=> $rule:ident)?,)*
    })*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $(#[$meta])*
        #[serde(deny_unknown_fields, expecting = "a table of keys")]
        #[allow(missing_docs, reason = "the manual describes every key")]
        pub struct $type {
            $($(#[$key_meta])* pub $key: $kind,)*
        }

        impl $crate::case::table::Table for $type {
            fn adopt(&mut self, _now: &Self) -> bool {
                let changes_step: &[bool] =
                    &[$($($crate::case::table::at_restart::$rule(&mut self.$key, &_now.$key),)?)*];
                changes_step.contains(&true)
            }

            fn first_difference(&self, other: &Self) -> Option<&'static str> {
                [$((self.$key != other.$key).then_some(stringify!($key)),)*].into_iter().flatten().next()
            }
        }
    )*};
}
pub(crate) use tables;

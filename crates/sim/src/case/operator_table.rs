//! Tables of a case that an operator declares in its own file.

use photism_calculators::words::nearest;
use toml::Value;

use super::document::{self, Mistake};
use super::table::Table;

/// The name of such a table, and what its type does to its values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OperatorTable {
    pub(super) name: &'static str,
    /// Checks it, and fills in its defaults.
    resolve: fn(Value) -> Result<Value, Mistake>,
    /// Of its values before and after a restart: `None` if the change is refused, and else as [`Table::adopt`].
    pub(super) compare: fn(&Value, &Value) -> Option<bool>,
}

/// Of a value that has been resolved.
pub(super) fn typed<T: Table>(value: &Value) -> T {
    value.clone().try_into().expect("the table was written from this type")
}

impl OperatorTable {
    pub const fn of<T: Table>(name: &'static str) -> Self {
        Self {
            name,
            resolve: |value| {
                Ok(Value::try_from(document::deserialize::<T>(value)?).expect("a case holds only what TOML can"))
            },
            compare: |before, now| {
                let [mut before, now] = [before, now].map(typed::<T>);
                let changes_step = before.adopt(&now);
                (before == now).then_some(changes_step)
            },
        }
    }
}

/// Each declared table, with its resolved keys if the case has it.
pub(super) type OperatorTables = Vec<(OperatorTable, Option<Value>)>;

/// Takes the `declared` tables out of a case's `root`.
pub(super) fn take_from(root: &mut toml::Table, declared: &[OperatorTable]) -> Result<OperatorTables, Mistake> {
    let mut take = |&table: &OperatorTable| {
        let inside =
            |Mistake { key, cause }| Mistake::new(format!("{}.{key}", table.name).trim_end_matches('.'), cause);
        Ok((table, root.remove(table.name).map(table.resolve).transpose().map_err(inside)?))
    };
    let taken = declared.iter().map(&mut take).collect::<Result<_, Mistake>>()?;
    // Serde suggests only the names that it knows.
    for key in root.keys() {
        if let Some(meant) = nearest(key, declared.iter().map(|table| table.name)) {
            return Err(Mistake::new(key, format!("unknown key `{key}`; did you mean `{meant}`?")));
        }
    }
    Ok(taken)
}

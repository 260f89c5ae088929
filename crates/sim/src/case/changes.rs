//! What may differ between a checkpoint's case and the one that resumes it.

use toml::Value;

use super::Case;
use super::table::Table;
use crate::error::Error;

/// The first key below `key` whose values differ, and the earlier value.
fn difference(key: String, now: Option<&Value>, before: Option<&Value>) -> Option<(String, String)> {
    match (now, before) {
        (Some(Value::Table(now)), Some(Value::Table(before))) => now
            .keys()
            .chain(before.keys())
            .find_map(|inner| difference(format!("{key}.{inner}"), now.get(inner), before.get(inner))),
        (Some(Value::Array(now)), Some(Value::Array(before)))
            if now.len() == before.len() && now.iter().all(Value::is_table) =>
        {
            (0..now.len()).find_map(|i| difference(format!("{key}.{i}"), now.get(i), before.get(i)))
        }
        (_, Some(Value::Array(before))) if before.iter().any(Value::is_table) => {
            Some((key, format!("{} of them", before.len())))
        }
        _ => (now != before).then(|| (key, before.map_or("none".into(), Value::to_string))),
    }
}

impl Case {
    /// Refuses any change from the case `before` of the checkpoint `origin`, but to keys that allow one. Says whether the
    /// next step must be chosen afresh. Quantities may be written in another way.
    pub(crate) fn require_same_problem(&self, before: &Self, origin: &str) -> Result<bool, Error> {
        let refusal = |table: &str, now: Option<&Value>, before: Option<&Value>| {
            let (key, value) = difference(table.into(), now, before).unwrap_or((table.into(), "another".into()));
            self.mistake(&key, format!("{origin} has {value}, and a resumed run may not change it"))
        };
        let mut tables = before.tables.clone();
        let mut changes_step = tables.adopt(&self.tables);
        if let Some(table) = tables.first_difference(&self.tables) {
            let [now, before] =
                [&self.tables, &tables].map(|tables| Value::try_from(tables).expect("a case holds only what TOML can"));
            return Err(refusal(table, now.get(table), before.get(table)));
        }
        for ((table, now), (_, before)) in self.operator_tables.iter().zip(&before.operator_tables) {
            let verdict = match (before, now) {
                (Some(before), Some(now)) => (table.compare)(before, now),
                (None, None) => Some(false),
                _ => None,
            };
            changes_step |= verdict.ok_or_else(|| refusal(table.name, now.as_ref(), before.as_ref()))?;
        }
        Ok(changes_step)
    }
}

//! What may differ between a checkpoint's case and the one that resumes it.

use std::path::Path;

use toml::Value;

use super::Case;
use crate::Error;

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
    /// Whether it chooses its steps in another way than `before`.
    pub(crate) fn steps_otherwise(&self, before: &Self) -> bool {
        let (now, before) = (&self.tables.time, &before.tables.time);
        (&now.cfl, now.step, &now.chemical_factor, &now.max_dt)
            != (&before.cfl, before.step, &before.chemical_factor, &before.max_dt)
    }

    /// Refuses any change from the case of the checkpoint at `path`, but to `[time]`, `[output]` and the place of the gas's
    /// file. Quantities may be written in another way.
    pub(crate) fn require_same_problem(&self, before: &Self, path: &Path) -> Result<(), Error> {
        let (now, mut before) = (&self.tables, before.tables.clone());
        if before.gas.file.is_some() && now.gas.file.is_some() {
            before.gas.file.clone_from(&now.gas.file);
        }
        macro_rules! changed {
            ($($table:ident),*) => { [$((stringify!($table), now.$table != before.$table)),*] };
        }
        let tables = changed!(grid, gas, region, background, source, supernova, physics, two_temperature, rays, model);
        let Some((table, _)) = tables.into_iter().find(|table| table.1) else { return Ok(()) };
        let [now, before] =
            [now, &before].map(|tables| Value::try_from(tables).expect("a case holds only what TOML can"));
        let (key, value) =
            difference(table.into(), now.get(table), before.get(table)).unwrap_or((table.into(), "another".into()));
        Err(self.mistake(
            &key,
            format!("{} has {value}; a resumed run may change only [time] and [output]", path.display()),
        ))
    }
}

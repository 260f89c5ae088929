//! An operator's state, on its way into a checkpoint or out of it.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::Table;

/// Saves an operator's state, or restores it.
pub struct Checkpoint {
    values: Table,
    is_saving: bool,
    failure: Option<String>,
}

/// TOML has no `None`, but a table may leave a key out.
#[derive(Serialize, Deserialize)]
struct Slot<T> {
    value: T,
}

impl Checkpoint {
    pub(crate) fn saving() -> Self {
        Self { values: Table::new(), is_saving: true, failure: None }
    }

    pub(crate) fn restoring(values: Table) -> Self {
        Self { values, is_saving: false, failure: None }
    }

    /// Saves `value` under `key`, or sets it to what was saved. Numbers keep every bit. A value that the checkpoint
    /// lacks stays as it is.
    pub fn keep<T: Serialize + DeserializeOwned>(&mut self, key: &str, value: &mut T) {
        let kept = if self.is_saving { self.save(key, value) } else { self.restore(key, value) };
        if let Err(cause) = kept {
            self.failure.get_or_insert(format!("`{key}`: {cause}"));
        }
    }

    fn save(&mut self, key: &str, value: &impl Serialize) -> Result<(), String> {
        let mut slot = Table::try_from(Slot { value }).map_err(|cause| cause.to_string())?;
        match slot.remove("value").and_then(|value| self.values.insert(key.into(), value)) {
            Some(_) => Err("two values have this key".into()),
            None => Ok(()),
        }
    }

    fn restore<T: DeserializeOwned>(&mut self, key: &str, value: &mut T) -> Result<(), String> {
        let slot: Table = self.values.remove(key).map(|saved| ("value".into(), saved)).into_iter().collect();
        let is_absent = slot.is_empty();
        match slot.try_into::<Slot<T>>() {
            Ok(slot) => *value = slot.value,
            Err(_) if is_absent => {}
            Err(cause) => return Err(cause.message().into()),
        }
        Ok(())
    }

    /// What was saved, or why something could not be saved or restored.
    pub(crate) fn finish(self) -> Result<Table, String> {
        self.failure.map_or(Ok(self.values), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_back_through_text_with_every_bit() {
        let mut saved = Checkpoint::saving();
        saved.keep("numbers", &mut [0.1 + 0.2, f64::INFINITY, 5e-324]);
        saved.keep("nothing", &mut None::<f64>);
        let mut restored = Checkpoint::restoring(saved.finish().unwrap().to_string().parse().unwrap());
        let (mut numbers, mut nothing, mut newer) = ([0.0; 3], Some(1.0), 7);
        restored.keep("numbers", &mut numbers);
        restored.keep("nothing", &mut nothing);
        restored.keep("newer", &mut newer);
        assert_eq!((numbers, nothing, newer), ([0.1 + 0.2, f64::INFINITY, 5e-324], None, 7));
    }

    #[test]
    fn a_key_that_is_used_twice_is_an_error() {
        let mut saved = Checkpoint::saving();
        (0..2).for_each(|mut value| saved.keep("total", &mut value));
        assert!(saved.finish().unwrap_err().contains("`total`"));
    }
}

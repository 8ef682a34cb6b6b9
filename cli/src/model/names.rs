//! Names that must not repeat.

use std::collections::HashMap;

pub struct UniqueNames {
    /// Names are the same if this gives the same for them.
    key: fn(&str) -> String,
    /// What stands between a name and its number.
    joint: &'static str,
    /// Each key that is taken, with the last number that was tried after it.
    taken: HashMap<String, usize>,
}

impl UniqueNames {
    pub fn new(key: fn(&str) -> String, joint: &'static str) -> Self {
        Self { key, joint, taken: HashMap::new() }
    }

    /// Takes the name, if it is free. One whose key is empty never is.
    pub fn take(&mut self, name: &str) -> bool {
        let key = (self.key)(name);
        let is_free = !key.is_empty() && !self.taken.contains_key(&key);
        if is_free {
            self.taken.insert(key, 1);
        }
        is_free
    }

    /// Takes the first that is free of `name`, `name_2`, `name_3` and so on.
    pub fn like(&mut self, name: &str) -> String {
        let mut candidate = name.to_owned();
        while !self.take(&candidate) {
            let number = self.taken.entry((self.key)(name)).or_insert(1);
            *number += 1;
            candidate = format!("{name}{}{number}", self.joint);
        }
        candidate
    }
}

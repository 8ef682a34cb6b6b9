//! A fixed set of names, quick enough to be asked for each entry of a map record.

use std::hash::{BuildHasher, RandomState};

use crate::syntax::quote::Short;

/// The most bytes that a [`Key`] holds all of.
const WHOLE: usize = 16;

/// A name's length and up to sixteen of its bytes, which is all of most names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key {
    length: usize,
    words: [u64; 2],
}

impl Key {
    #[inline(always)]
    fn of(name: &[u8]) -> Self {
        let words = match name.len() {
            0 => [0; 2],
            length @ 1..4 => {
                [u64::from(name[0]) << 8 | u64::from(name[length / 2]), name[length - 1].into()]
            }
            length => Short::of(&name[..length.min(WHOLE)]).map_or([0; 2], |short| short.words()),
        };
        Self { length: name.len(), words }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    key: Key,
    name: Box<str>,
    value: usize,
}

/// Open addressing, at most an eighth full.
#[derive(Debug)]
pub(super) struct Table {
    /// Indices in `entries`, or one past any.
    slots: Box<[u32]>,
    entries: Vec<Entry>,
    /// Random, so that a file cannot choose names that collide.
    seeds: [u64; 2],
}

#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

impl Table {
    /// Of equal names, the first counts.
    pub fn new(names: Vec<(String, usize)>) -> Self {
        let (random, size) = (RandomState::new(), (8 * names.len()).next_power_of_two());
        let seeds = [0, 1].map(|index| random.hash_one(index));
        let mut this = Self { slots: vec![u32::MAX; size].into(), entries: Vec::new(), seeds };
        for (name, value) in names {
            if let Err(slot) = this.search(&name) {
                this.slots[slot] = this.entries.len() as u32;
                this.entries.push(Entry {
                    key: Key::of(name.as_bytes()),
                    name: name.into(),
                    value,
                });
            }
        }
        this
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.search(name).ok()
    }

    /// The same, but `None` for any long name, which keeps the code small.
    #[inline(always)]
    pub fn get_short(&self, name: &str) -> Option<usize> {
        if name.len() <= WHOLE { self.search(name).ok() } else { None }
    }

    /// Gives the value, or else the free slot for the name.
    #[inline(always)]
    fn search(&self, name: &str) -> Result<usize, usize> {
        let (key, [a, b]) = (Key::of(name.as_bytes()), self.seeds);
        let mut hash = mix(key.words[0] ^ a, key.words[1] ^ b.wrapping_add(key.length as u64));
        if key.length > WHOLE {
            let words = name.as_bytes()[WHOLE - 8..].as_rchunks().1.iter();
            hash = words.fold(hash, |hash, &word| mix(hash ^ a, u64::from_le_bytes(word) ^ b));
        }
        loop {
            let slot = hash as usize & (self.slots.len() - 1);
            let entry = self.entries.get(self.slots[slot] as usize).ok_or(slot)?;
            if entry.key == key && (key.length <= WHOLE || *entry.name == *name) {
                return Ok(entry.value);
            }
            hash = hash.wrapping_add(1);
        }
    }
}

//! A fixed set of names, quick enough to be asked for each entry of a map record.

use std::hash::{BuildHasher, RandomState};

use crate::syntax::quote::Short;

/// The most bytes that a [`Fingerprint`] holds all of.
const WHOLE: usize = 16;

/// A name's length and up to sixteen of its bytes, which is all of most names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Fingerprint {
    /// The length, and three bytes that are all of a name too short for `words`.
    head: u64,
    words: [u64; 2],
}

impl Fingerprint {
    #[inline(always)]
    fn of(name: &[u8]) -> Self {
        let &[.., last] = name else { return Self { head: 0, words: [0; 2] } };
        let ends = u32::from_le_bytes([name[0], name[name.len() / 2], last, 0]);
        // Choosing the slice first lets the compiler do without a branch on the length, which is
        // hard to predict for a map's names.
        let start = if name.len() < 4 { &[0; 4] } else { &name[..name.len().min(WHOLE)] };
        let words = Short::of(start).map_or([0; 2], |short| short.words());
        Self { head: (name.len() as u64) << 24 | u64::from(ends), words }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    fingerprint: Fingerprint,
    name: Box<str>,
    value: usize,
}

/// A hash table with open addressing. It is at most an eighth full, so most names are in the first
/// slot that is tried.
#[derive(Debug)]
pub(super) struct Table {
    /// Indices in `entries`. A free slot has `u32::MAX`.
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
    /// With room for this many names.
    pub fn new(count: usize) -> Self {
        let (random, size) = (RandomState::new(), (8 * count).next_power_of_two());
        let seeds = [0, 1].map(|index| random.hash_one(index));
        Self { slots: vec![u32::MAX; size].into(), entries: Vec::with_capacity(count), seeds }
    }

    /// Of equal names, the first counts.
    pub fn add(&mut self, name: &str, value: usize) {
        if let Err(slot) = self.search(name) {
            debug_assert!(self.entries.len() < self.slots.len() / 8);
            self.slots[slot] = self.entries.len() as u32;
            let fingerprint = Fingerprint::of(name.as_bytes());
            self.entries.push(Entry { fingerprint, name: name.into(), value });
        }
    }

    #[inline(always)]
    pub fn get(&self, name: &str) -> Option<usize> {
        self.search(name).ok()
    }

    /// Gives the value, or else the free slot for the name.
    #[inline(always)]
    fn search(&self, name: &str) -> Result<usize, usize> {
        let (fingerprint, [a, b]) = (Fingerprint::of(name.as_bytes()), self.seeds);
        let mut hash =
            mix(fingerprint.words[0] ^ a, fingerprint.words[1] ^ b.wrapping_add(fingerprint.head));
        if name.len() > WHOLE {
            hash = self.long_hash(name);
        }
        loop {
            let slot = hash as usize & (self.slots.len() - 1);
            let entry = self.entries.get(self.slots[slot] as usize).ok_or(slot)?;
            if entry.fingerprint == fingerprint && (name.len() <= WHOLE || *entry.name == *name) {
                return Ok(entry.value);
            }
            hash = hash.wrapping_add(1);
        }
    }

    #[cold]
    fn long_hash(&self, name: &str) -> u64 {
        let ([a, b], mut hash) = (self.seeds, name.len() as u64);
        for piece in name.as_bytes().chunks(8) {
            let mut word = [0; 8];
            word[..piece.len()].copy_from_slice(piece);
            hash = mix(hash ^ a, u64::from_le_bytes(word) ^ b);
        }
        hash
    }
}

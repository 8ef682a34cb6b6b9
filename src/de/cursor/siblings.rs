//! Stepping through the children of one container.
//!
//! A leaf's level is that of the container which goes on after it. In `a^b~c^d`, a list of
//! structures, `a` has the level of a structure and `b` the list's. So the next child starts after
//! the next leaf of the container's own level, and a lower level ends the container.

use super::Cursor;
use crate::bind::{Address, Place};

#[derive(Clone, Copy)]
pub(in crate::de) struct Siblings {
    level: u16,
    is_absent: bool,
    /// The number of the child after the one that the cursor is in.
    next: u32,
    /// The container's first leaf.
    start: usize,
}

impl Siblings {
    /// For the value of `place`, which starts at the cursor.
    #[inline(always)]
    pub fn of(place: &Place, cursor: &Cursor<'_, '_>) -> Self {
        let is_absent = !place.is_spread && cursor.is_absent(place);
        Self { level: place.level, is_absent, next: 0, start: cursor.at }
    }

    /// Moves to the first leaf of a child.
    #[inline(never)]
    pub fn enter(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) {
        match child.address {
            Address::Column(column) => cursor.go_to_column(column),
            Address::Component(index) => self.jump(cursor, index),
        }
    }

    /// The same if the child is surely shown, and is a column or directly follows the cursor.
    #[inline(always)]
    pub fn enter_usual(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) -> Option<()> {
        let (at, next) = match child.address {
            Address::Column(column) => (cursor.start_of(column), 0),
            Address::Component(index) if index != self.next || self.is_absent => return None,
            Address::Component(0) => (self.start, 1),
            Address::Component(index) if cursor.leaf.level == self.level => {
                (cursor.at + 1, index + 1)
            }
            Address::Component(_) => return None,
        };
        let leaf =
            cursor.leaves.get(at).filter(|leaf| child.surely_takes_empty || !leaf.is_textless())?;
        (cursor.at, cursor.leaf, self.next) = (at, leaf, next);
        Some(())
    }

    /// The same for the child that the cursor is in, wherever reading it has stopped.
    pub fn enter_again(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) {
        (cursor.at, self.next) = (self.start, 0);
        self.enter(cursor, child);
    }

    #[inline(never)]
    pub(super) fn jump(&mut self, cursor: &mut Cursor<'_, '_>, index: u32) {
        if index < self.next {
            (cursor.at, self.next) = (self.start, 0);
        }
        while self.next <= index {
            if !self.advance(cursor) {
                return cursor.leave_out();
            }
        }
    }

    /// Moves to the next child's first leaf, unless the container has ended.
    #[inline(always)]
    pub fn advance(&mut self, cursor: &mut Cursor<'_, '_>) -> bool {
        if self.is_absent {
            return false;
        }
        let mut at = if self.next == 0 { self.start } else { cursor.at };
        if self.next > 0 {
            loop {
                let level = cursor.leaves[at].level;
                if level < self.level {
                    cursor.at = at;
                    return false;
                }
                at += 1;
                if level == self.level {
                    break;
                }
            }
        }
        (cursor.at, cursor.leaf) = (at, &cursor.leaves[at]);
        self.next += 1;
        true
    }

    /// How many children have been entered.
    #[inline(always)]
    pub fn passed(&self) -> usize {
        self.next as usize
    }

    /// How many children are still to come.
    #[inline]
    pub fn remaining(&self, cursor: &Cursor<'_, '_>) -> usize {
        let levels = cursor.leaves[cursor.at..].iter().map(|leaf| leaf.level);
        let ends =
            levels.take_while(|&level| level >= self.level).filter(|&level| level == self.level);
        if self.is_absent { 0 } else { ends.count() + usize::from(self.next == 0) }
    }
}

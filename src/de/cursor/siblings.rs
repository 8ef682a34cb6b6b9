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
    #[inline]
    pub fn of(place: &Place, cursor: &Cursor<'_, '_>) -> Self {
        let is_absent = !place.is_spread && cursor.is_absent(place);
        Self { level: place.level, is_absent, next: 0, start: cursor.at }
    }

    /// Moves to the first leaf of a child.
    #[inline(always)]
    pub fn enter(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) {
        match child.address {
            Address::Column(column) => cursor.go_to_column(column),
            // Mostly the components are read in order, and the cursor is on the last leaf before.
            Address::Component(index) if index != self.next || self.is_absent => {
                self.jump(cursor, index);
            }
            Address::Component(0) => self.step_to(cursor, self.start),
            Address::Component(_) if cursor.leaf.level == self.level => {
                self.step_to(cursor, cursor.at + 1);
            }
            Address::Component(index) => self.jump(cursor, index),
        }
    }

    /// The same for the child that the cursor is in, wherever reading it has stopped.
    pub fn enter_again(&mut self, cursor: &mut Cursor<'_, '_>, child: &Place) {
        (cursor.at, self.next) = (self.start, 0);
        self.enter(cursor, child);
    }

    /// Moves to any component. One that the structure does not have is left out.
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
    #[inline]
    pub fn advance(&mut self, cursor: &mut Cursor<'_, '_>) -> bool {
        if self.is_absent {
            return false;
        }
        if self.next == 0 {
            self.step_to(cursor, self.start);
            return true;
        }
        while cursor.leaves[cursor.at].level > self.level {
            cursor.at += 1;
        }
        let has_next = cursor.leaves[cursor.at].level == self.level;
        if has_next {
            self.step_to(cursor, cursor.at + 1);
        }
        has_next
    }

    /// Enters the next child, whose first leaf is `at`.
    #[inline]
    fn step_to(&mut self, cursor: &mut Cursor<'_, '_>, at: usize) {
        (cursor.at, cursor.leaf) = (at, &cursor.leaves[at]);
        self.next += 1;
    }

    /// How many children have been entered.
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

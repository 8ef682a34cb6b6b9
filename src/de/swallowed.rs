//! Keeping count of the errors that a type may drop without a word while it reads a record.
//!
//! A flattened `Option` becomes `None` if its content fails. Counting is cheap, and tells the few
//! records that need a second look for that.

use crate::error::refusal;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Swallowed {
    /// The errors that flattened `Option`s drop for being `None`.
    of_absent_options: usize,
    /// The errors that untagged enums drop, if each takes the variant that was chosen.
    of_earlier_variants: usize,
    /// The thread's count of errors, from before the record's first flattened `Option` was shown.
    raised_before: Option<usize>,
    has_filled_option: bool,
    /// Whether some field was shown with no knowledge of what it wants.
    has_unknown_fields: bool,
}

impl Swallowed {
    pub fn note_absent_option(&mut self) {
        self.raised_before.get_or_insert_with(refusal::raised);
        self.of_absent_options += 1;
    }

    pub fn note_filled_option(&mut self) {
        self.raised_before.get_or_insert_with(refusal::raised);
        self.has_filled_option = true;
    }

    pub fn note_earlier_variants(&mut self, errors: usize) {
        self.of_earlier_variants += errors;
    }

    pub fn note_unknown_fields(&mut self) {
        self.has_unknown_fields = true;
    }

    /// For a value that is read again. Its `Option`s are then counted again, and too high a count
    /// would hide an error.
    pub fn forget_absent_options(&mut self) {
        self.of_absent_options = 0;
    }

    /// How many errors the plan expects the type to have dropped so far.
    pub fn expected(&self) -> usize {
        self.of_absent_options + self.of_earlier_variants
    }

    pub fn has_unknown_fields(&self) -> bool {
        self.has_unknown_fields
    }

    /// Whether nothing in the record could have dropped an error that matters.
    pub fn is_sure(&self) -> bool {
        !self.has_filled_option && !self.has_unknown_fields
    }

    /// Whether a filled `Option` may have dropped an error. Those of earlier variants are not taken
    /// off, as a variant before the chosen one may have taken the value.
    pub fn has_other_errors(&self) -> bool {
        let since = |before| refusal::raised().wrapping_sub(before);
        self.has_filled_option
            && self.raised_before.is_some_and(|before| since(before) > self.of_absent_options)
    }
}

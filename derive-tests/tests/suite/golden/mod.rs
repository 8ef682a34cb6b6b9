//! Files that a release wrote, which every later release has to read.
//!
//! Never regenerate or edit a release's files or its records: users hold files like them. If the
//! writer has to change, add a module for the new release and drop only the old `writes` tests.

mod v0_1;
mod v0_1_1;

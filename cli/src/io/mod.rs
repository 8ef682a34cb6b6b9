//! Files, pipes and the terminal.

mod gunzip;
mod input;
mod output;
mod signature;
#[cfg(unix)]
mod unix;

pub use input::{Bytes, Input};
pub use output::{Output, refuse_to_print_into};
pub use signature::Signature;

//! Files, pipes and the terminal.

mod input;
mod output;

pub use input::{Input, Source};
pub use output::{Output, refuse_to_print_into};

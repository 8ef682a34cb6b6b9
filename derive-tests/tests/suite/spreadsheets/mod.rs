//! Cell quoting, guards, real files and settings.

mod calc;
mod cell_quoting;
mod comments;
mod conformance;
mod encodings;
mod fatal_errors;
mod guards;
mod headers;
mod import;
mod irregular;
mod never_guessed;
mod other_tools;
mod punctuation;
pub mod random_settings;
mod spelling;
mod strict;
pub mod support;

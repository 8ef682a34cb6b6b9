//! A record of any type, behind one pointer.
//!
//! The writer handles records only as `&dyn Record`, so it is compiled once. What is compiled for
//! each of a program's types is the little in here.

use serde::Serialize;

use super::capture::Capture;
use super::emit::Emit;
use super::replay::Replay;
use crate::error::Result;

pub(crate) trait Record {
    fn emit(&self, to: Emit<'_>) -> Result<()>;

    fn capture(&self, to: Capture<'_>) -> Result<()>;

    fn type_name(&self) -> &'static str;
}

impl<T: Serialize> Record for T {
    fn emit(&self, to: Emit<'_>) -> Result<()> {
        self.serialize(to)
    }

    fn capture(&self, to: Capture<'_>) -> Result<()> {
        self.serialize(to)
    }

    fn type_name(&self) -> &'static str {
        std::any::type_name::<T>()
    }
}

/// A record that has been recorded, and still goes by the name of its type.
#[derive(Clone, Copy)]
pub(crate) struct Recorded<'r> {
    value: Replay<'r>,
    type_name: &'static str,
}

impl<'r> Recorded<'r> {
    pub fn new(value: Replay<'r>, type_name: &'static str) -> Self {
        Self { value, type_name }
    }

    pub fn value(self) -> Replay<'r> {
        self.value
    }
}

impl Record for Recorded<'_> {
    fn emit(&self, to: Emit<'_>) -> Result<()> {
        self.value.serialize(to)
    }

    fn capture(&self, to: Capture<'_>) -> Result<()> {
        self.value.serialize(to)
    }

    fn type_name(&self) -> &'static str {
        self.type_name
    }
}

/// Whether two type names differ in references at most, as `&Order` and `&&mut Order` do.
pub(crate) fn is_same_type(a: &str, b: &str) -> bool {
    fn referent(name: &str) -> &str {
        name.strip_prefix("&mut ").or(name.strip_prefix('&')).map_or(name, referent)
    }
    referent(a) == referent(b)
}

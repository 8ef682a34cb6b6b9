//! The way in to the code for types that do not say what they want.
//!
//! That code is about 160 KB of a program, and plain structs never run it. So it is only called
//! through [`INFERENCE`], which only a probe's `deserialize_any` and `deserialize_map` name. If no
//! type of a program calls those, the linker leaves it out.

use super::classify::classify;
use super::example::Room;
use super::sample::Example;
use super::site::Site;
use super::survey::{Finding, Survey};
use super::want::Want;

#[derive(Debug)]
pub(crate) struct Inference {
    pub(super) classify: fn(Site, bool) -> Want,
    pub(super) find_fields: fn(Survey, &[&str], bool) -> Finding,
    pub(super) find_example: fn(Survey, &mut Room) -> Option<Example<'static>>,
}

pub(crate) static INFERENCE: Inference =
    Inference { classify, find_fields: Survey::find_fields, find_example: Survey::find_example };

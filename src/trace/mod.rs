//! What a type asks for, found by showing its `Deserialize` implementation made-up values.
//!
//! A [`Site`] is one place in a type, and the way there. A [`Want`] is what the type takes at a
//! site. Most types say so themselves: a `u32` field calls `deserialize_u32`.
//!
//! `flatten` and tagged enums do not. Serde first copies the record into a buffer, for which it
//! asks for "any value", and reads the fields from there. But the buffer raises *our* error type.
//! So if `{"zip": <bytes that are no text>}` gets "expected a string", `zip` wants text.
//!
//! | File | Answers |
//! |---|---|
//! | `probe`, `site` | what does the type say to this value, at this place? |
//! | `want`, `classify` | what kind of value does it take there? |
//! | `example` | which value gets past this place, to those behind it? |
//! | `listed` | what are the fields of a struct that lists them? |
//! | `survey`, `tag`, `claims`, `spellings` | what are the fields of one that does not? |
//! | `inference` | does the program need `classify` and `survey` at all? |
//! | `order` | in which order does a tagged enum's variant take its fields? |
//! | `gap` | what if no made-up value gets past a place? |
//! | `outline` | what header does the type have? |
//!
//! Every made-up value is one that JSON or CBOR could hold, and no key is shown twice.

mod claims;
mod classify;
mod example;
mod gap;
mod inference;
mod kind;
mod listed;
mod order;
mod outline;
mod probe;
mod sample;
mod site;
mod spellings;
mod survey;
mod tag;
mod want;

pub(crate) use claims::Members;
pub(crate) use gap::Gap;
pub(crate) use inference::INFERENCE;
pub(crate) use kind::{Kind, Width};
pub(crate) use listed::{Member, Need};
pub(crate) use outline::{Traced, outline};
pub(crate) use probe::{Parts, Probe, Request};
pub(crate) use sample::{Example, Sample};
pub(crate) use site::Tracer;
pub(crate) use spellings::costly_spellings;
pub(crate) use survey::{Finding, Survey};
pub(crate) use tag::Tag;
pub(crate) use want::{Want, is_buffer};

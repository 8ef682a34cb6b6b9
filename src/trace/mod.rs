//! What a type asks for, found by running its `Deserialize` implementation on probes.
//!
//! A [`Site`](site::Site) is one point in a type, and the way there. A [`Want`] is what the type
//! takes at a site.
//!
//! Most types say so themselves: a `u32` field calls `deserialize_u32`. The probe notes that and
//! stops the type with an error, so the type is shown no value. Such a site is *direct*. If a value
//! there could reach the user's own code, the site is also *spared*: it gets no made-up value that
//! it could take for data. After it has refused a cell, `de::spellings` may show it a nonsense text.
//!
//! `flatten` and tagged enums do not say what they want. Serde first copies the record into a
//! buffer, for which it asks for "any value", and reads the fields from there. But the buffer raises
//! *our* error type. So if `{"zip": <bytes that are no text>}` gets "expected a string", `zip` wants
//! text.
//!
//! | File | Answers |
//! |---|---|
//! | `probe`, `sample`, `site` | which errors does the type raise for this value, at this site? |
//! | `verdict` | has it taken the value, whatever errors it built on the way? |
//! | `want`, `classify` | what kind of value does it take there? |
//! | `example` | which value gets past this site, to those behind it? |
//! | `gap` | what if no made-up value does? |
//! | `listed` | what are the fields of a struct that lists them? |
//! | `survey`, `tag` | what are the required fields and the variants of one that does not? |
//! | `claims`, `spellings` | which of a header's names does it have other fields for? |
//! | `options` | which of those fields are in one flattened `Option`? |
//! | `order` | in which order does a tagged enum's variant take its fields? |
//! | `outline` | what header does the type have? |
//!
//! Every made-up value is one that JSON or CBOR could hold.

mod claims;
mod classify;
mod example;
mod gap;
mod listed;
mod options;
mod order;
mod outline;
mod probe;
mod sample;
mod site;
mod spellings;
mod survey;
mod tag;
mod verdict;
mod want;

pub(crate) use claims::{CatchAll, Members};
pub(crate) use gap::{Gap, RealValue};
pub(crate) use listed::{FieldNeed, Member, Need};
pub(crate) use options::FlatOption;
pub(crate) use outline::{Traced, outline};
pub(crate) use probe::{Probe, ProbeParts, Request};
pub(crate) use sample::{Example, Sample};
pub(crate) use site::Tracer;
pub(crate) use spellings::costly_spellings;
pub(crate) use survey::{Branch, Finding, Survey};
pub(crate) use tag::Tag;
pub(crate) use verdict::Verdict;
pub(crate) use want::{Alternative, Want};

pub(crate) use crate::kind::{Kind, Width};

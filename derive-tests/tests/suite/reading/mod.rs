//! Headers, the draft, and the errors of reading.

mod borrowing;
mod corpus;
mod header;
mod messages;
mod validation;
mod value;

//! Headers, the draft, and the errors of reading.
mod corpus;

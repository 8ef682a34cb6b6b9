//! Every type that serde can describe.

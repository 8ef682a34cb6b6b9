//! The cells whose values may change in silence, because the manual says so.

pub struct Exception {
    pub kind: &'static str,
    pub positions: &'static [&'static str],
    /// The words of the manual that tell users of it. The check looks them up.
    pub manual: &'static str,
}

const EVERYWHERE: &[&str] =
    &["plain", "flatten", "option", "external", "internal", "adjacent", "untagged", "list"];

pub const EXCEPTIONS: &[Exception] = &[Exception {
    kind: "digits_as_text_variant",
    positions: EVERYWHERE,
    manual: "the first variant that fits the text",
}];

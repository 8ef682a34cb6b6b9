/// What sort of thing went wrong. The [`Error`](super::Error) itself has the details.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source or the destination failed. [`source`](std::error::Error::source) is the
    /// [`std::io::Error`].
    Io,
    /// A builder holds a setting that cannot work, alone or with another one.
    Settings,
    /// The bytes are not text in the expected encoding, or the text has no spelling in it.
    Encoding,
    /// The header breaks the grammar, is absent, or cannot be worked out or spelled.
    Header,
    /// The header is well formed, but does not fit the Rust type or the value.
    Mismatch,
    /// A record breaks the rules for quotes or line ends.
    Syntax,
    /// A record has too many or too few fields, or a structure too many or too few components.
    Count,
    /// A field's text is not a value of its type, or a value has no spelling that reads back.
    Value,
    /// The input goes past one of the [`Limits`](crate::Limits), or a value is nested too deep to be
    /// written.
    Limit,
}

//! The sorts of value that a type can ask for.

/// The size of an integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width {
    pub is_signed: bool,
    pub bits: u32,
}

impl Width {
    pub const fn signed(bits: u32) -> Self {
        Self { is_signed: true, bits }
    }

    pub const fn unsigned(bits: u32) -> Self {
        Self { is_signed: false, bits }
    }

    pub fn min(self) -> i128 {
        if self.is_signed { i128::MIN >> (128 - self.bits) } else { 0 }
    }

    pub fn max(self) -> u128 {
        u128::MAX >> (128 - self.bits + u32::from(self.is_signed))
    }

    /// The greatest value that serde's buffer can hold too.
    pub fn max_u64(self) -> u64 {
        self.max().try_into().unwrap_or(u64::MAX)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    Bool,
    Integer(Width),
    F32,
    F64,
    /// A number of any sort, as `serde_json::Number` takes.
    Number,
    /// A number that the type would rather parse from its digits, as a decimal does.
    Decimal,
    Char,
    Text,
    Bytes,
    Unit,
    /// A variant with no data.
    UnitVariant,
    /// The name of a field, or of the variant of an internally tagged enum.
    Identifier,
    /// Text that `serde_json` keeps unparsed, which it asks for by this private name.
    Raw(&'static str),
    List,
    Tuple(usize),
    Map,
    /// A struct that lists its fields.
    Struct(&'static [&'static str]),
    /// A struct or map whose fields take a survey to find.
    Hidden,
    /// An externally tagged enum. Behind serde's buffer, one with `#[serde(other)]` lists nothing.
    Enum(&'static [&'static str]),
    /// The first of several kinds that fits, as in an untagged enum.
    Choice,
    /// Whatever the cell looks like, as `serde_json::Value` takes.
    Any,
    /// Whatever the cell looks like, where the type never refuses a value. It may then be passed on
    /// through a buffer, or be dropped.
    Silent,
    /// The header's shape, with text at the leaves, as [`Value`](crate::Value) takes.
    Verbatim,
    Ignored,
    /// Nothing is known until the type asks.
    #[default]
    Unknown,
}

impl Kind {
    /// Whether the value is one leaf.
    pub fn is_scalar(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Bool | Integer(_)
                | F32
                | F64
                | Number
                | Decimal
                | Char
                | Text
                | Bytes
                | Unit
                | Identifier
        )
    }

    /// Whether the value has parts of its own.
    pub fn is_container(self) -> bool {
        matches!(self, Self::List | Self::Tuple(_) | Self::Map | Self::Struct(_) | Self::Hidden)
    }

    pub fn description(self) -> String {
        match self {
            Self::List => "a list".to_owned(),
            Self::Tuple(length) => format!("a tuple of {length}"),
            Self::Map => "a map".to_owned(),
            Self::Struct(_) | Self::Hidden => "a structure".to_owned(),
            Self::Enum(_) => "an enum".to_owned(),
            _ => "a single value".to_owned(),
        }
    }
}

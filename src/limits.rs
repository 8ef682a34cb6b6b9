use crate::error::{Error, ErrorKind, Remedy, Setting};

/// How much a reader takes before it stops with a fatal [`ErrorKind::Limit`] error.
///
/// Within the limits, time and memory are linear in the size of the input. The size of a file and
/// the number of its records have no limit.
///
/// ```
/// use serde_csvpp::{ErrorKind, Limits, ReaderBuilder, Value};
///
/// let reader = ReaderBuilder::new().limits(Limits::new().items(2));
/// let error = reader.from_reader(&b"tags[~]\na~b~c\n"[..]).read::<Value>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) record_size: usize,
    pub(crate) header_size: usize,
    pub(crate) columns: usize,
    pub(crate) depth: usize,
    pub(crate) components: usize,
    pub(crate) items: usize,
    pub(crate) expansion: usize,
}

/// Offsets within a record are 32 bits wide.
const LARGEST_SIZE: usize = 1 << 30;

/// The bytes of names that values may hold before [`Limits::expansion`] applies.
pub(crate) const EXPANSION_RESERVE: usize = 4 << 20;

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self {
            record_size: 16 << 20,
            header_size: 4 << 20,
            columns: 65_536,
            depth: 64,
            components: 65_536,
            items: 4_000_000,
            expansion: 256,
        }
    }

    /// Bytes in one record or comment, as UTF-8 and without the line end. Default: 16 MiB. A value
    /// above 1 GiB counts as 1 GiB.
    pub fn record_size(mut self, bytes: usize) -> Self {
        self.record_size = bytes.min(LARGEST_SIZE);
        self
    }

    /// Bytes in the header. Default: 4 MiB. A value above 1 GiB counts as 1 GiB.
    pub fn header_size(mut self, bytes: usize) -> Self {
        self.header_size = bytes.min(LARGEST_SIZE);
        self
    }

    /// Columns in the header, and fields in a record. Default: 65,536.
    pub fn columns(mut self, count: usize) -> Self {
        self.columns = count;
        self
    }

    /// Named levels in the header: `id` has one, and `items[~]^(sku)` two. Default: 64, which is
    /// more than there are delimiters for, so this limit can only be lowered.
    pub fn depth(mut self, levels: usize) -> Self {
        self.depth = levels.min(64);
        self
    }

    /// Components in one structure. Default: 65,536. The header as a whole may have twice as many,
    /// or twice the default if that is more.
    pub fn components(mut self, count: usize) -> Self {
        self.components = count;
        self
    }

    /// Items in one list. Default: 4,000,000.
    pub fn items(mut self, count: usize) -> Self {
        self.items = count;
        self
    }

    /// How many times larger than their text the values may be. Default: 256.
    ///
    /// A map or [`Value`](crate::Value) holds a copy of the header's names for each record and for
    /// each item of a list, though the file spells them once. Each copy counts as its length and 32
    /// bytes more. There is a reserve of 4 MiB, which records below the limit fill up again.
    ///
    /// Other work that goes over the header for a short record counts too: the cells that
    /// [`all_errors`](crate::ReaderBuilder::all_errors) finds missing, or the search for a field.
    ///
    /// Under `flatten` and in tagged enums, a name such as `dateofbirth` is tried in each way that
    /// it could be three words. A header may take 4,096 such spellings for each unit of the factor.
    pub fn expansion(mut self, factor: usize) -> Self {
        self.expansion = factor;
        self
    }

    /// How many bytes of names the value of a record of this `length` may hold. `left` is what the
    /// records before it have not used.
    #[inline(always)]
    pub(crate) fn allowance(&self, left: usize, length: usize) -> usize {
        left.min(EXPANSION_RESERVE).saturating_add(self.expansion.saturating_mul(length))
    }

    #[cold]
    pub(crate) fn expansion_error(&self) -> Error {
        let subject = "the value, which repeats the header's names,";
        exceeded(subject, self.expansion, "times the size of its text", "expansion")
    }

    #[cold]
    pub(crate) fn items_error(&self) -> Error {
        exceeded("a list", self.items, "items", "items")
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// The error for `subject` having more than `limit` of `unit`.
#[cold]
pub(crate) fn exceeded(subject: &str, limit: usize, unit: &str, setting: &'static str) -> Error {
    let cause = format!("{subject} is past the limit of {limit} {unit}");
    Error::new(ErrorKind::Limit, cause).with_remedy(raise(setting)).fatal()
}

/// The remedy for the limit that this method of [`Limits`] sets.
pub(crate) fn raise(setting: &'static str) -> Remedy {
    Remedy::new("if the file is sound, raise ").setting(Setting::limit(setting))
}

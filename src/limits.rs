use crate::error::{Error, ErrorKind, Remedy, Setting};

/// The largest header, record and list that a reader accepts. Beyond them, it stops with a fatal
/// [`ErrorKind::Limit`] error.
///
/// Within the limits, time and memory grow linearly with the input. The size of a file and the
/// number of its records have no limit.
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

    /// Limits the bytes in one record or comment, counted as UTF-8 and without the line end.
    /// Default: 16 MiB. A value above 1 GiB counts as 1 GiB.
    ///
    /// ```
    /// use serde_csvpp::{Limits, ReaderBuilder};
    ///
    /// let reader = ReaderBuilder::new().limits(Limits::new().record_size(4));
    /// assert!(reader.from_slice::<Vec<String>>(b"a\ntoo long\n").unwrap_err().is_fatal());
    /// ```
    pub fn record_size(mut self, bytes: usize) -> Self {
        self.record_size = bytes.min(LARGEST_SIZE);
        self
    }

    /// Limits the bytes in the header. Default: 4 MiB. A value above 1 GiB counts as 1 GiB. Set it
    /// as in the [example above](Self).
    pub fn header_size(mut self, bytes: usize) -> Self {
        self.header_size = bytes.min(LARGEST_SIZE);
        self
    }

    /// Limits the columns in the header, and the fields in a record. Default: 65,536. Set it as in
    /// the [example above](Self).
    pub fn columns(mut self, count: usize) -> Self {
        self.columns = count;
        self
    }

    /// Limits the named levels in the header: `id` has one, and `items[~]^(sku)` has two. Default:
    /// 64. There are not enough delimiters for more, so this limit can only be lowered. Set it as
    /// in the [example above](Self).
    pub fn depth(mut self, levels: usize) -> Self {
        self.depth = levels.min(64);
        self
    }

    /// Limits the components in one structure. Default: 65,536. The header as a whole may have
    /// twice as many, or twice the default if that is more. Set it as in the [example above](Self).
    pub fn components(mut self, count: usize) -> Self {
        self.components = count;
        self
    }

    /// Limits the items in one list, as in the [example above](Self). Default: 4,000,000.
    pub fn items(mut self, count: usize) -> Self {
        self.items = count;
        self
    }

    /// Limits how many times larger than its text a record may become. Default: 256. Set it as in
    /// the [example above](Self).
    ///
    /// A file spells its names once, but a map or [`Value`](crate::Value) copies them for each
    /// record and each item of a list. So a small file with long names could fill your memory. Each
    /// copy counts as its length plus 32 bytes. Records may exceed the factor by 4 MiB in total,
    /// and records below the factor earn that allowance back.
    ///
    /// The same limit bounds the work that a short record can cause under a wide header, such as
    /// listing its missing cells for [`all_errors`](crate::ReaderBuilder::all_errors).
    ///
    /// It also bounds the search for loosely spelled names under `flatten` and in tagged enums,
    /// where `dateofbirth` is tried in every split of up to three words. A header may need 4,096
    /// such tries for each unit of the factor.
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

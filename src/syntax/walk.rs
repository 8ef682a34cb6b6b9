//! The scanner's inner loop: from the special bytes to leaves.
//!
//! Whatever is unusual is only noted here, and is judged once the record is whole.

use std::ops::Range;

use super::blocks::{Bits, Needles};
use super::dialect::Dialect;
use super::routes::{END, Exit, RECORD, Routes};
use super::tape::Leaf;
use crate::header::layout::RECORD_LEVEL;

/// A record or a cell that is being cut into leaves. `tidy`, `cells` and `faults` have the steps
/// that follow the walk.
pub(super) struct Scan<'a> {
    pub text: &'a str,
    pub dialect: &'a Dialect,
    pub routes: &'a Routes,
    pub leaves: &'a mut Vec<Leaf>,
    pub findings: &'a mut Findings,
}

/// What differs between the walk over a record and that over one of its cells.
#[derive(Clone, Debug)]
pub(super) struct Pass {
    needles: Needles,
    /// The flag for a leaf in quotes: [`Leaf::QUOTED`] or [`Leaf::CELL_QUOTED`].
    quoted_flag: u16,
    ends_at_line_break: bool,
    /// Whether spaces may stand between the start of a leaf and its opening quote.
    skips_spaces: bool,
}

impl Pass {
    pub fn over_record(delimiters: &[u8], dialect: &Dialect) -> Self {
        Self {
            needles: Needles::new(delimiters, [dialect.quote, b'\n', b'\r']),
            quoted_flag: if dialect.quotes_cells { Leaf::CELL_QUOTED } else { Leaf::QUOTED },
            ends_at_line_break: true,
            skips_spaces: dialect.skips_spaces(),
        }
    }

    pub fn over_cell(delimiters: &[u8], quote: u8, skips_spaces: bool) -> Self {
        let needles = Needles::new(delimiters, [quote; 3]);
        Self { needles, quoted_flag: Leaf::QUOTED, ends_at_line_break: false, skips_spaces }
    }

    fn is_padding(&self, text: &[u8]) -> bool {
        self.skips_spaces && text.iter().rev().all(|byte| matches!(byte, b' ' | b'\t'))
    }
}

/// How far a walk has come. It goes on from here when more bytes arrive.
#[derive(Clone, Copy, Debug)]
pub(super) struct WalkState {
    /// The first byte that has not been looked at.
    at: usize,
    leaf_start: usize,
    /// The node in the header of the leaf in hand.
    node: u32,
    /// Where the leaf's opening quote is, if its closing one has yet to come.
    open_quote: Option<usize>,
    /// Whether the leaf has had a doubled quote.
    is_escaped: bool,
}

impl WalkState {
    pub fn new(at: usize, node: u32) -> Self {
        Self { at, leaf_start: at, node, open_quote: None, is_escaped: false }
    }
}

/// Something unusual about one leaf.
#[derive(Clone, Debug)]
pub(super) struct Note {
    /// The leaf's index on the tape.
    pub leaf: usize,
    /// This is [`RECORD`] in a walk that only cuts a record into fields.
    pub node: u32,
    pub about: About,
}

#[derive(Clone, Debug)]
pub(super) enum About {
    /// The leaf is in quotes that hide a delimiter, and may be the whole of a list or structure.
    Quoted,
    /// Text follows the quotes around this range. The leaf is on the tape with its quotes.
    TextAfterQuote(Range<usize>),
    UnclosedQuote,
    /// A quote stands inside an unquoted leaf.
    StrayQuote,
    /// The leaf ends the structure `node` too early.
    Short,
    /// The structure `node` goes on after this leaf, its last.
    Overrun,
    /// The cell looks guarded, and the reader was not told whether it is.
    Guarded,
    /// The cell may have several items, and `detect` has found no delimiter for its list.
    UnknownDelimiter,
    /// An amount in the currency that `detect` has found for another column.
    OtherCurrency,
    /// A setting has excused what the note was about.
    Settled,
}

/// What a walk finds beside the leaves.
#[derive(Clone, Debug, Default)]
pub(super) struct Findings {
    pub notes: Vec<Note>,
    /// Whether some leaf may be [`Leaf::ESCAPED`].
    pub has_escapes: bool,
    pub has_quoted_line_break: bool,
    /// Whether the record may have the wrong number of fields.
    pub is_uneven: bool,
}

impl Findings {
    pub fn is_empty(&self) -> bool {
        self.notes.is_empty() && !(self.has_escapes | self.has_quoted_line_break | self.is_uneven)
    }

    #[cold]
    fn add(&mut self, note: Note) {
        // These two faults can come at every byte. Noting only the first keeps the memory small.
        let is_repeat = self.notes.last().is_some_and(|last| match (&note.about, &last.about) {
            (About::StrayQuote, About::StrayQuote) => true,
            (About::Overrun, About::Overrun) => last.node == note.node,
            _ => false,
        });
        if !is_repeat {
            self.notes.push(note);
        }
    }

    pub fn clear(&mut self) {
        self.notes.clear();
        (self.has_escapes, self.has_quoted_line_break, self.is_uneven) = (false, false, false);
    }
}

impl Scan<'_> {
    /// A scan of `text` that adds to the same leaves and findings.
    pub fn over<'t>(&'t mut self, text: &'t str) -> Scan<'t> {
        Scan { text, leaves: self.leaves, findings: self.findings, ..*self }
    }

    /// Walks the text up to `limit`, and gives the end of the record if it is reached. Otherwise it
    /// leaves in `state` where to go on. Without `NESTED`, only the separator splits.
    ///
    /// The loop has two halves. The first runs outside quotes, up to an opening quote or the line
    /// end. The second runs inside them, up to the closing quote.
    #[inline(always)]
    pub fn walk<const NESTED: bool>(
        &mut self,
        pass: &Pass,
        limit: usize,
        limit_is_end: bool,
        state: &mut WalkState,
    ) -> Option<usize> {
        let bytes = &self.text.as_bytes()[..limit];
        let Dialect { quote, escape, .. } = *self.dialect;
        let WalkState { at, mut leaf_start, mut node, mut open_quote, mut is_escaped } = *state;
        let mut bits = Bits::<NESTED>::new(&pass.needles, self.text.as_bytes(), at, limit);
        let resume_at = 'record: loop {
            let open = match open_quote {
                Some(open) => open,
                None => loop {
                    for at in bits.marks_before_stop() {
                        if !NESTED {
                            self.leaves.push(Leaf::new(leaf_start..at, RECORD_LEVEL.into(), 0));
                        } else if !self.end_leaf::<NESTED>(leaf_start..at, 0, bytes[at], &mut node)
                        {
                            continue;
                        }
                        leaf_start = at + 1;
                    }
                    if !NESTED && escape.is_none() {
                        let before = leaf_start;
                        while let Some(close) = bits.pass_quoted_field(leaf_start, quote) {
                            let (inside, level) = (leaf_start + 1..close, RECORD_LEVEL.into());
                            self.leaves.push(Leaf::new(inside, level, pass.quoted_flag));
                            leaf_start = close + 2;
                        }
                        if leaf_start != before {
                            continue;
                        }
                    }
                    let stop = match bits.stop() {
                        Some(stop) => stop,
                        None if bits.next_block() => continue,
                        None if limit_is_end => limit,
                        None => break 'record limit,
                    };
                    if bytes.get(stop) != Some(&quote) {
                        self.end_leaf::<NESTED>(leaf_start..stop, 0, END, &mut node);
                        return Some(stop);
                    }
                    if stop == leaf_start || pass.is_padding(&bytes[leaf_start..stop]) {
                        bits.pass_stop();
                        break stop;
                    }
                    if self.dialect.strict {
                        self.note(node, About::StrayQuote);
                    }
                    bits.skip_to(stop + 1);
                },
            };
            open_quote = Some(open);

            let close = loop {
                let stop = match bits.stop() {
                    Some(stop) => stop,
                    None if bits.next_block() => continue,
                    None if !limit_is_end => break 'record limit,
                    None => {
                        self.note(node, About::UnclosedQuote);
                        self.end_leaf::<NESTED>(open..limit, 0, END, &mut node);
                        return Some(limit);
                    }
                };
                bits.pass_stop();
                if bytes[stop] != quote {
                    self.findings.has_quoted_line_break = true;
                } else if !escape.is_some_and(|it| ends_in_escape(&bytes[open..stop], it)) {
                    // Only the next byte can tell a closing quote from a doubled one.
                    match bytes.get(stop + 1) {
                        None if !limit_is_end => break 'record stop,
                        Some(&next) if next == quote => bits.skip_to(stop + 2),
                        _ => break stop,
                    }
                    (is_escaped, self.findings.has_escapes) = (true, true);
                }
            };

            let flags = pass.quoted_flag | if is_escaped { Leaf::ESCAPED } else { 0 };
            (open_quote, is_escaped) = (None, false);
            let (inside, after) = (open + 1..close, close + 1);
            let byte = match bytes.get(after) {
                Some(b'\n' | b'\r') if pass.ends_at_line_break => END,
                Some(&byte) => byte,
                None => END,
            };
            if NESTED && self.may_hide_delimiter(node, &bytes[inside.clone()], byte) {
                self.note(node, About::Quoted);
            }
            if !self.end_leaf::<NESTED>(inside.clone(), flags, byte, &mut node) {
                self.note(node, About::TextAfterQuote(inside));
                bits.skip_to(after);
            } else if byte == END {
                return Some(after);
            } else {
                leaf_start = after + 1;
                bits.skip_to(leaf_start);
            }
        };
        *state = WalkState { at: resume_at, leaf_start, node, open_quote, is_escaped };
        None
    }

    /// Puts a leaf on the tape and moves `node` on to the next, unless `byte` is mere text here.
    #[inline(always)]
    fn end_leaf<const NESTED: bool>(
        &mut self,
        text: Range<usize>,
        flags: u16,
        byte: u8,
        node: &mut u32,
    ) -> bool {
        let exit = match NESTED {
            true => self.routes.expected(*node, byte),
            false if byte == END => Some(&Exit::FINAL),
            false => (byte == self.dialect.separator).then_some(&Exit::TO_NEXT_FIELD),
        };
        let Some(exit) = exit else {
            let next =
                if NESTED { self.over(self.text).detour(text, flags, byte, *node) } else { None };
            *node = next.unwrap_or(*node);
            return next.is_some();
        };
        *node = exit.next;
        self.leaves.push(Leaf::new(text, exit.level, flags | exit.flags));
        true
    }

    /// The same for a `byte` that a sound record does not have here. Gives the next leaf's node.
    ///
    /// It takes a copy of the scan, so that the walk's own can stay in registers.
    #[cold]
    fn detour(mut self, text: Range<usize>, flags: u16, byte: u8, node: u32) -> Option<u32> {
        let detour = self.routes.detour(node, byte)?;
        if let Some(structure) = detour.short {
            // A structure that is absent altogether is one empty leaf, and lacks nothing.
            let is_first = self.last_level() < self.routes.node(structure).level.into();
            if !(is_first && text.is_empty()) {
                self.note(structure, About::Short);
            }
        }
        match detour.overrun {
            Some(RECORD) => self.findings.is_uneven = true,
            Some(structure) if !self.dialect.extra_fields => self.note(structure, About::Overrun),
            _ => self.findings.is_uneven |= detour.lacks_fields,
        }
        self.leaves.push(Leaf::new(text, detour.exit.level, flags | detour.exit.flags));
        Some(detour.exit.next)
    }

    fn last_level(&self) -> u16 {
        self.leaves.last().map_or(0, |leaf| leaf.level)
    }

    /// Whether a leaf in quotes, which `byte` follows, may be the whole of a list or structure whose
    /// delimiter it holds. `"a~b"` is, but not in `"a~b"~c`.
    fn may_hide_delimiter(&self, node: u32, text: &[u8], byte: u8) -> bool {
        let level = self.routes.expected(node, byte).map_or(0, |exit| exit.level);
        self.routes.container_cut_by(node, level.max(self.last_level()), text).is_some()
    }

    /// Notes something about the leaf in hand.
    fn note(&mut self, node: u32, about: About) {
        self.findings.add(Note { leaf: self.leaves.len(), node, about });
    }
}

/// Whether `text` ends in an escape character that is not itself escaped.
fn ends_in_escape(text: &[u8], escape: u8) -> bool {
    text.iter().rev().take_while(|&&byte| byte == escape).count() % 2 == 1
}

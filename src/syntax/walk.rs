//! The scanner's inner loop: from the special bytes to leaves.
//!
//! Whatever is unusual is only noted here, and is judged once the record is whole.

use std::ops::Range;

use super::blocks::{Bits, Needles};
use super::dialect::Dialect;
use super::routes::{END, RECORD, Routes};
use super::tape::Leaf;
use crate::header::layout::RECORD_LEVEL;

/// How far a walk has come. It goes on from here when more bytes arrive.
#[derive(Clone, Copy, Debug, Default)]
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
    #[inline]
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
    /// The flags of all quoted leaves together.
    pub flags: u16,
    pub has_quoted_line_break: bool,
    /// Whether the record may have the wrong number of fields.
    pub is_uneven: bool,
}

pub(super) struct Walk<'a> {
    pub dialect: &'a Dialect,
    pub routes: &'a Routes,
    pub needles: &'a Needles,
    /// [`Leaf::QUOTED`] or [`Leaf::CELL_QUOTED`].
    pub quoted_flag: u16,
    pub leaves: &'a mut Vec<Leaf>,
    pub findings: &'a mut Findings,
}

impl Walk<'_> {
    /// Walks `bytes[..limit]`, and gives the end of the record if it is reached. Otherwise it
    /// leaves in `progress` where to go on. Without `NESTED`, only the separator splits.
    ///
    /// The loop has two halves. The first runs outside quotes, up to an opening quote or the line
    /// end. The second runs inside them, up to the closing quote.
    #[inline(always)]
    pub fn run<const NESTED: bool>(
        &mut self,
        bytes: &[u8],
        limit: usize,
        limit_is_end: bool,
        progress: &mut WalkState,
    ) -> Option<usize> {
        let quote = self.dialect.quote;
        let WalkState { at, mut leaf_start, mut node, mut open_quote, mut is_escaped } = *progress;
        let mut bits = Bits::<NESTED>::new(self.needles, bytes, at, limit);
        let resume_at = 'record: loop {
            let open = match open_quote {
                Some(open) => open,
                None => loop {
                    self.split::<NESTED>(bytes, &bits, &mut leaf_start, &mut node);
                    let stop = match bits.stop() {
                        Some(stop) => stop,
                        None if bits.next_block() => continue,
                        None if limit_is_end => limit,
                        None => break 'record limit,
                    };
                    if stop == limit || bytes[stop] != quote {
                        self.end_leaf::<NESTED>(leaf_start..stop, 0, END, &mut node);
                        return Some(stop);
                    }
                    // The usual quoted field has no quote or line break inside, and a field after it.
                    let close = bits.stop_before_mark().filter(|&close| {
                        !NESTED
                            && stop == leaf_start
                            && bytes[close] == quote
                            && self.dialect.escape.is_none()
                    });
                    if let Some(close) = close {
                        self.leaves.push(Leaf::new(
                            stop + 1..close,
                            RECORD_LEVEL.into(),
                            self.quoted_flag,
                        ));
                        leaf_start = close + 2;
                        bits.pass_pair();
                        continue;
                    }
                    if stop == leaf_start || self.is_padding(&bytes[leaf_start..stop]) {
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
                if bytes[stop] != quote {
                    self.findings.has_quoted_line_break = true;
                    bits.pass_stop();
                } else if self
                    .dialect
                    .escape
                    .is_some_and(|it| ends_in_escape(&bytes[open..stop], it))
                {
                    bits.pass_stop();
                } else if stop + 1 == limit {
                    // Only the next byte can tell a closing quote from a doubled one.
                    match limit_is_end {
                        true => break stop,
                        false => break 'record stop,
                    }
                } else if bytes[stop + 1] == quote {
                    is_escaped = true;
                    bits.skip_to(stop + 2);
                } else {
                    break stop;
                }
            };

            let flags = self.quoted_flag | if is_escaped { Leaf::ESCAPED } else { 0 };
            self.findings.flags |= flags;
            (open_quote, is_escaped) = (None, false);
            let after = close + 1;
            let byte = match bytes[..limit].get(after) {
                Some(b'\n' | b'\r') if self.needles.ends_at_line_break => END,
                Some(&byte) => byte,
                None => END,
            };
            if NESTED && self.routes.may_be_whole(node) {
                self.note_hidden_delimiter(node, &bytes[open + 1..close]);
            }
            if !self.end_leaf::<NESTED>(open + 1..close, flags, byte, &mut node) {
                self.note(node, About::TextAfterQuote(open + 1..close));
                bits.skip_to(after);
            } else if byte == END {
                return Some(after);
            } else {
                leaf_start = after + 1;
                bits.skip_to(leaf_start);
            }
        };
        *progress = WalkState { at: resume_at, leaf_start, node, open_quote, is_escaped };
        None
    }

    /// Ends a leaf at each delimiter before the block's next stop.
    #[inline(always)]
    fn split<const NESTED: bool>(
        &mut self,
        bytes: &[u8],
        bits: &Bits<'_, NESTED>,
        leaf_start: &mut usize,
        node: &mut u32,
    ) {
        let mut marks = bits.marks_before_stop();
        let next = |marks: &mut u64| {
            let at = bits.base + marks.trailing_zeros() as usize;
            *marks &= marks.wrapping_sub(1);
            at
        };
        if !NESTED && marks != 0 {
            // With the count known, the tape grows once and its length stays in a register.
            self.leaves.extend((0..marks.count_ones()).map(|_| {
                let at = next(&mut marks);
                Leaf::new(std::mem::replace(leaf_start, at + 1)..at, RECORD_LEVEL.into(), 0)
            }));
        }
        while NESTED && marks != 0 {
            let at = next(&mut marks);
            if self.end_leaf::<NESTED>(*leaf_start..at, 0, bytes[at], node) {
                *leaf_start = at + 1;
            }
        }
    }

    /// Puts a leaf on the tape, unless `byte` is mere text at this place.
    #[inline(always)]
    fn end_leaf<const NESTED: bool>(
        &mut self,
        text: Range<usize>,
        flags: u16,
        byte: u8,
        node: &mut u32,
    ) -> bool {
        if !NESTED {
            let is_end = byte == END || byte == self.dialect.separator;
            if is_end {
                let level = if byte == END { 0 } else { RECORD_LEVEL };
                self.leaves.push(Leaf::new(text, level.into(), flags));
            }
            return is_end;
        }
        let Some(exit) = self.routes.expected(*node, byte) else {
            let next = self.detour(text, flags, byte, *node);
            *node = next.unwrap_or(*node);
            return next.is_some();
        };
        *node = exit.next;
        self.leaves.push(Leaf::new(text, exit.level, flags | exit.flags));
        true
    }

    /// The same where the header does not lead us to expect `byte`. Gives the next leaf's node.
    #[inline(never)]
    fn detour(&mut self, text: Range<usize>, flags: u16, byte: u8, node: u32) -> Option<u32> {
        let detour = self.routes.detour(node, byte)?;
        if let Some(structure) = detour.short {
            // A structure that is absent altogether is one empty leaf, and lacks nothing.
            let level = u16::from(self.routes.node(structure).level);
            let is_first = self.leaves.last().is_none_or(|previous| previous.level < level);
            if !(is_first && text.is_empty()) {
                self.note(structure, About::Short);
            }
        }
        match detour.overrun {
            Some(RECORD) => self.findings.is_uneven = true,
            Some(structure) if !self.dialect.extra_fields => self.note(structure, About::Overrun),
            _ => self.findings.is_uneven |= byte == END,
        }
        self.leaves.push(Leaf::new(text, detour.exit.level, flags | detour.exit.flags));
        Some(detour.exit.next)
    }

    #[inline]
    fn is_padding(&self, text: &[u8]) -> bool {
        self.dialect.skips_spaces() && text.iter().rev().all(|byte| matches!(byte, b' ' | b'\t'))
    }

    #[inline(never)]
    fn note_hidden_delimiter(&mut self, node: u32, text: &[u8]) {
        if self.routes.container_cut_by(node, 0, text).is_some() {
            self.note(node, About::Quoted);
        }
    }

    #[inline(never)]
    fn note(&mut self, node: u32, about: About) {
        let leaf = self.leaves.len();
        // These two faults can come at every byte. Noting only the first keeps the memory small.
        let is_repeat =
            self.findings.notes.last().is_some_and(|last| match (&about, &last.about) {
                (About::StrayQuote, About::StrayQuote) => true,
                (About::Overrun, About::Overrun) => last.node == node,
                _ => false,
            });
        if !is_repeat {
            self.findings.notes.push(Note { leaf, node, about });
        }
    }
}

/// Whether `text` ends in an escape character that is not itself escaped.
#[inline(never)]
fn ends_in_escape(text: &[u8], escape: u8) -> bool {
    text.iter().rev().take_while(|&&byte| byte == escape).count() % 2 == 1
}

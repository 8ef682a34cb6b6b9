//! Refusing a small file that stands for a huge one, before calamine has built that in memory.
//!
//! | In | calamine holds | Which a small file can blow up by |
//! |---|---|---|
//! | .xlsx | all shared strings and styles; a sheet is streamed | compression; many styles that each copy one long name |
//! | .ods | every sheet as a full rectangle | compression; counts that repeat a cell, a row or a space |
//! | .xls | the same, within a limit that can be set | many cells that each copy one shared string |

use std::io::{BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use serde_csvpp::ErrorKind;
use zip::ZipArchive;

use crate::error::{Error, Result};

/// What calamine takes for each cell of a rectangle, filled or not.
pub(super) const CELL_SIZE: u64 = size_of::<calamine::Data>() as u64;

/// How many more bytes one step of the reading may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    limit: u64,
    left: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { limit, left: limit }
    }

    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    pub fn exceeded(&self) -> Error {
        Error::new(
            ErrorKind::Limit,
            format!("the workbook unpacks to more than the limit of {} bytes", self.limit),
            "delete any cells that lie far from the table, or if the file is sound, open it with \
             `Workbook::with_size_limit`",
        )
    }
}

pub(super) type Archive<'b> = ZipArchive<Cursor<&'b [u8]>>;

/// Checks an .xlsx or .ods file.
pub(super) fn check_archive(archive: &mut Archive<'_>, budget: Budget) -> Result<()> {
    // The zip crate refuses a part that turns out larger than it is declared.
    let mut unpacked = budget;
    let mut names = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(Error::damaged)?;
        unpacked.spend(part.size())?;
        names.push(String::from_utf8_lossy(part.name_raw()).to_lowercase());
    }
    let is_ods = names.iter().any(|name| name == "mimetype");
    let mut built = budget;
    for (index, name) in names.iter().enumerate() {
        let is_content = is_ods && name == "content.xml";
        if is_content || name.ends_with("styles.xml") {
            let part = BufReader::new(archive.by_index(index).map_err(Error::damaged)?);
            built.spend(if is_content { size_of_ods(part)? } else { size_of_styles(part)? })?;
        }
    }
    Ok(())
}

fn for_each_event(xml: impl BufRead, mut each: impl FnMut(&Event<'_>) -> Result<()>) -> Result<()> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(xml), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(Error::damaged)? {
            Event::Eof => return Ok(()),
            event => each(&event)?,
        }
    }
}

/// Each style has its own copy of a font's name and of a number format.
fn size_of_styles(xml: impl BufRead) -> Result<u64> {
    let (mut styles, mut longest) = (0_u64, 0);
    for_each_event(xml, |event| {
        if let Event::Start(tag) = event {
            match tag.local_name().as_ref() {
                "xf" | "font" | "fill" | "border" => styles += 1,
                "name" | "rFont" | "numFmt" => longest = longest.max(tag.len()),
                _ => {}
            }
        }
        Ok(())
    })?;
    Ok(styles.saturating_mul((size_of::<calamine::Style>() + longest) as u64))
}

/// The rectangle of each sheet, from A1 to its last filled cell, and the text in it.
///
/// The sums are floats, as a file can multiply its counts past any integer.
fn size_of_ods(xml: impl BufRead) -> Result<u64> {
    let mut total = 0.0;
    let (mut height, mut width) = (0.0, 0.0_f64);
    let (mut rows, mut row_repeats, mut columns) = (0.0, 1.0, 0.0);
    // How often the cell in hand stands in the sheet, while there is one.
    let mut copies = None;
    for_each_event(xml, |event| {
        match (event, copies) {
            (Event::Start(tag), None) => match tag.name().as_ref() {
                "table:table-row" => {
                    row_repeats = count(tag, "table:number-rows-repeated")?;
                    (rows, columns) = (rows + row_repeats, 0.0);
                }
                name if is_cell(name) => {
                    let repeats = count(tag, "table:number-columns-repeated")?;
                    columns += repeats;
                    let is_filled = ["office:", "table:formula", "calcext:"]
                        .iter()
                        .any(|attribute| tag.attributes_raw().contains(attribute));
                    if is_filled {
                        (height, width) = (rows, width.max(columns));
                    }
                    copies = Some(if is_filled { repeats * row_repeats } else { 0.0 });
                    total += copies.unwrap_or(0.0) * held_length(tag);
                }
                _ => {}
            },
            (Event::End(tag), None) if tag.name().as_ref() == "table:table" => {
                total += height * width * CELL_SIZE as f64;
                (height, width, rows) = (0.0, 0.0, 0.0);
            }
            (Event::Start(tag), Some(_)) if is_cell(tag.name().as_ref()) => {
                return Err(Error::damaged("a cell holds a table"));
            }
            (Event::End(tag), Some(_)) if is_cell(tag.name().as_ref()) => copies = None,
            (Event::Start(tag), Some(copies)) => total += copies * count(tag, "text:c")?,
            (Event::Text(text), Some(copies)) => total += copies * text.len() as f64,
            (Event::GeneralRef(_), Some(copies)) => total += copies * 4.0,
            _ => {}
        }
        Ok(())
    })?;
    Ok((total + height * width * CELL_SIZE as f64) as u64)
}

fn is_cell(name: &str) -> bool {
    matches!(name, "table:table-cell" | "table:covered-table-cell")
}

/// The length of a cell's attribute values, among which are its formula and perhaps its text.
fn held_length(tag: &BytesStart<'_>) -> f64 {
    tag.attributes().with_checks(false).flatten().map(|it| it.value.len() as f64).sum()
}

/// The value of an attribute that repeats something, which is at least 1.
fn count(tag: &BytesStart<'_>, name: &str) -> Result<f64> {
    let Some(found) = tag.try_get_attribute(name).map_err(Error::damaged)? else { return Ok(1.0) };
    Ok(found.value.parse::<u64>().map_err(Error::damaged)?.max(1) as f64)
}

const END: u16 = 0x000A;
const CONTINUE: u16 = 0x003C;
const SHEET: u16 = 0x0085;
const SHARED_STRINGS: u16 = 0x00FC;
const SHARED_STRING_CELL: u16 = 0x00FD;
const BEGIN: u16 = 0x0809;

/// Checks an .xls file. What is malformed in it is left for calamine to report.
pub(super) fn check_xls(bytes: &[u8], mut budget: Budget) -> Result<()> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(Error::damaged)?;
    if file.exists("EncryptedPackage") {
        return Err(Error::damaged("it has a password"));
    }
    let name = if file.exists("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    file.open_stream(name)
        .and_then(|mut it| it.read_to_end(&mut stream))
        .map_err(Error::damaged)?;

    let globals = || records(&stream).take_while(|&(kind, _)| kind != END);
    let mut table = globals().skip_while(|&(kind, _)| kind != SHARED_STRINGS);
    let first = table.next().and_then(|(_, data)| data.get(8..));
    let rest = table.take_while(|&(kind, _)| kind == CONTINUE).map(|(_, data)| data);
    let mut strings = SharedStrings { piece: first.unwrap_or_default(), rest };
    let lengths: Vec<u64> = std::iter::from_fn(|| strings.next_length()).collect();

    for (_, sheet) in globals().filter(|&(kind, _)| kind == SHEET) {
        let start = number(sheet, 0..4).and_then(|start| stream.get(start..));
        // A chart in a sheet has its own `BEGIN` and `END`.
        let mut depth = 0;
        for (kind, data) in records(start.unwrap_or_default()) {
            let index = number(data, 6..10).filter(|_| kind == SHARED_STRING_CELL);
            let copied = index.and_then(|index| lengths.get(index)).unwrap_or(&0);
            budget.spend(4 + data.len() as u64 + copied)?;
            depth += i64::from(kind == BEGIN) - i64::from(kind == END);
            if kind == END && depth <= 0 {
                break;
            }
        }
    }
    Ok(())
}

/// The little-endian number in these bytes.
fn number(bytes: &[u8], at: std::ops::Range<usize>) -> Option<usize> {
    Some(bytes.get(at)?.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

/// The kind and data of each record of an .xls stream.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (number(stream, 0..2)?, number(stream, 2..4)?);
        let data;
        (data, stream) = stream[4..].split_at_checked(length)?;
        Some((kind as u16, data))
    })
}

/// The table of shared strings, which is cut into records of at most 8 KiB.
struct SharedStrings<'b, I> {
    piece: &'b [u8],
    rest: I,
}

impl<'b, I: Iterator<Item = &'b [u8]>> SharedStrings<'b, I> {
    /// Passes over a string: its length, flags, sizes of extras, characters and extras.
    fn next_length(&mut self) -> Option<u64> {
        let (length, flags) = (self.number(2)?, self.number(1)?);
        let runs = if flags & 8 != 0 { self.number(2)? } else { 0 };
        let phonetics = if flags & 4 != 0 { self.number(4)? } else { 0 };
        let mut character_size = 1 + (flags & 1);
        for _ in 0..length {
            // Where a record ends among the characters, the next tells their size anew.
            if self.piece.is_empty() {
                character_size = 1 + (self.number(1)? & 1);
            }
            self.number(character_size)?;
        }
        (0..runs * 4 + phonetics).try_for_each(|_| self.number(1).map(drop))?;
        Some(length)
    }

    fn number(&mut self, size: u64) -> Option<u64> {
        (0..size).try_fold(0, |sum, place| {
            while self.piece.is_empty() {
                self.piece = self.rest.next()?;
            }
            let byte;
            (byte, self.piece) = self.piece.split_first()?;
            Some(sum | u64::from(*byte) << (8 * place))
        })
    }
}

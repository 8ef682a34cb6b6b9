//! Habits of Gnumeric and Calc that would make calamine give a wrong value.

use std::io::{self, Cursor, Read, Write};

use calamine::{CellErrorType, Data, Range};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::size::Archive;

/// In an .xlsx file Gnumeric writes the text ` 12 ` as `<t> 12 </t>`, and calamine trims that
/// unless the tag asks it not to. This gives a copy of the file in which every such tag asks, or
/// `None` if another program saved it.
pub(super) fn keep_spaces(archive: &mut Archive<'_>) -> io::Result<Option<Vec<u8>>> {
    let properties = archive.by_name("docProps/app.xml").ok().map(io::read_to_string);
    if !properties.is_some_and(|xml| xml.is_ok_and(|xml| xml.contains(">gnumeric<"))) {
        return Ok(None);
    }
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        if name.ends_with(".xml") || name.ends_with(".rels") {
            let mut xml = String::new();
            part.read_to_string(&mut xml)?;
            copy.start_file(name, stored)?;
            copy.write_all(xml.replace("<t>", "<t xml:space=\"preserve\">").as_bytes())?;
        }
    }
    Ok(Some(copy.finish()?.into_inner()))
}

/// In an .ods file Gnumeric stores a formula's error as the text `#DIV/0!`, and Calc may store a
/// boolean as the number 0 with the formula `FALSE()`.
pub(super) fn restore_types(values: &mut Range<Data>, formulas: &Range<String>) {
    let (top, left) = formulas.start().unwrap_or_default();
    for (row, column, formula) in formulas.used_cells() {
        let at = (top + row as u32, left + column as u32);
        let restored = match (values.get_value(at), formula.as_str()) {
            (Some(Data::String(text)), _) => text.parse::<CellErrorType>().ok().map(Data::Error),
            (Some(Data::Float(_)), "of:=TRUE()") => Some(Data::Bool(true)),
            (Some(Data::Float(_)), "of:=FALSE()") => Some(Data::Bool(false)),
            _ => None,
        };
        if let Some(value) = restored {
            values.set_value(at, value);
        }
    }
}

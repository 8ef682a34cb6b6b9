//! Comment lines.

use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::ser::row::Row;
use crate::ser::style::Style;
use crate::syntax::dialect::Quoting;

/// Adds each line of `text` to the row's output as a comment.
pub(super) fn write(row: &mut Row, text: &str) -> Result<()> {
    check(&row.style)?;
    row.style.encoder.check(text.as_bytes())?;
    let mark = row.style.comment_mark();
    for line in text.replace("\r\n", "\n").split(['\n', '\r']) {
        row.out.push(mark);
        row.out.extend_from_slice(line.as_bytes());
        row.end_line();
    }
    Ok(())
}

fn check(style: &Style) -> Result<()> {
    let marker = style.null_marker.as_deref().unwrap_or_default();
    let (cause, remedy) = if style.strict {
        ("the draft has no comments", Remedy::not_strict())
    } else if style.guards {
        (
            "a spreadsheet would take the comment for cells, which have no guards",
            Remedy::new("leave it out").or("use ").setting(Setting::chained("guards").to(false)),
        )
    } else if marker.as_bytes().starts_with(&[style.comment_mark()]) {
        (
            "the null marker starts as a comment does",
            Remedy::new("choose another ")
                .setting(Setting::bare("null_marker"))
                .text(" or ")
                .setting(Setting::bare("comment"))
                .text(" character"),
        )
    } else if style.quoting == Quoting::Off && style.comment.is_none() {
        (
            "without quotes, a record may start with `#` too",
            Remedy::new("name the character in ")
                .setting(Setting::writer("comment"))
                .text(", so that such a record is refused"),
        )
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy))
}

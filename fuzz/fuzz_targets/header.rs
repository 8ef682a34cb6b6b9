//! A header that parses prints as a line that parses to the same header, also in a file.

#![no_main]

use libfuzzer_sys::fuzz_target;
use serde_csvpp::{Column, Header, ReaderBuilder};

fn assert_distinct_delimiters(column: &Column, enclosing: &[u8]) {
    let mut delimiters = enclosing.to_vec();
    for delimiter in column.list_delimiter().into_iter().chain(column.component_delimiter()) {
        assert!(!delimiters.contains(&delimiter) && !delimiter.is_ascii_alphanumeric(), "{column}");
        delimiters.push(delimiter);
    }
    assert_eq!(column.component_delimiter().is_none(), column.components().is_empty());
    column.components().iter().for_each(|part| assert_distinct_delimiters(part, &delimiters));
}

fuzz_target!(|text: &str| {
    let header: Header = match text.parse() {
        Ok(header) => header,
        Err(error) => {
            assert!(error.is_fatal() && error.snippet().is_some(), "{error}");
            assert!(error.byte_offset().unwrap() <= text.len() as u64, "{error}");
            return;
        }
    };
    header.columns().iter().for_each(|column| assert_distinct_delimiters(column, &[]));

    let printed = header.to_string();
    let again = printed.parse::<Header>();
    assert_eq!(again.as_ref().ok(), Some(&header), "{text:?} prints as {printed:?}: {again:?}");

    // A reader passes over a blank or `sep=` line, and takes a zero byte for another encoding.
    let builder = ReaderBuilder::new().separator(header.separator());
    // To a reader, a space before the bracket marks an ordinary name.
    let is_ordinary =
        |column: &Column| column.name().ends_with(' ') && column.list_delimiter().is_some();
    if header.columns().iter().any(is_ordinary) {
        return;
    }
    let is_declaration = printed.to_ascii_lowercase().contains("sep=");
    if printed.contains(char::is_alphabetic) && !printed.contains('\0') && !is_declaration {
        let mut reader = builder.from_reader(printed.as_bytes());
        assert_eq!(reader.header().unwrap(), Some(&header), "{printed:?}");
    }
});

//! The files of release 0.1, one for each layout.

mod records;

use records::{Layout, Shapes, records};
use serde_csvpp::{Quoting, ReaderBuilder, WriterBuilder};

macro_rules! golden {
    ($name:ident, $file:literal, $layout:expr, $reader:expr $(, $writer:expr)?) => {
        mod $name {
            use super::*;

            const FILE: &[u8] = include_bytes!($file);

            #[test]
            fn reads_whole() {
                assert_eq!($reader.from_slice::<Vec<Shapes>>(FILE).unwrap(), records($layout));
            }

            #[test]
            fn reads_as_a_stream() {
                let read: Result<Vec<Shapes>, _> =
                    $reader.from_reader(FILE).deserialize().collect();
                assert_eq!(read.unwrap(), records($layout));
            }

            $(#[test]
            fn writes() {
                let written = $writer.to_vec(&records($layout)).unwrap();
                assert_eq!(str::from_utf8(&written).unwrap(), str::from_utf8(FILE).unwrap());
            })?
        }
    };
}

golden!(leaf, "leaf.csv", Layout::Leaf, ReaderBuilder::new(), WriterBuilder::new());
golden!(
    cell_csv,
    "cell.csv",
    Layout::Cell,
    ReaderBuilder::new(),
    WriterBuilder::new().quoting(Quoting::Cell)
);
golden!(
    cell_tsv,
    "cell.tsv",
    Layout::Cell,
    ReaderBuilder::new(),
    WriterBuilder::new().quoting(Quoting::Cell).separator(b'\t')
);
// Later releases guard digits in another way.
golden!(spreadsheet, "spreadsheet.csv", Layout::Cell, ReaderBuilder::spreadsheet());
golden!(strict, "strict.csv", Layout::Strict, ReaderBuilder::strict(), WriterBuilder::strict());

/// This file has a byte order mark, CRLF and no guards. Since 0.1.1 a tab after an opening quote is a guard,
/// so in a file that looks like an export the reader has to be told that it is text.
#[test]
fn text_that_starts_with_a_tab_reads_with_guards_off() {
    type Rows = Vec<(u8, String)>;
    let file = include_bytes!("tabs.csv");
    let error = ReaderBuilder::new().from_slice::<Rows>(file).unwrap_err();
    assert!(error.to_string().contains("guards(false)"), "{error}");
    let rows: Rows = ReaderBuilder::new().guards(false).from_slice(file).unwrap();
    assert_eq!(rows, [(1, "\t".into()), (2, "\t7".into()), (3, "\ta".into())]);
}

//! The files of release 0.1, one for each layout.

mod records;

use records::{Layout, Shapes, records};
use serde_csvpp::{Quoting, ReaderBuilder, WriterBuilder};

macro_rules! golden {
    ($name:ident, $file:literal, $layout:expr, $writer:expr, $reader:expr) => {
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

            #[test]
            fn writes() {
                let written = $writer.to_vec(&records($layout)).unwrap();
                assert_eq!(str::from_utf8(&written).unwrap(), str::from_utf8(FILE).unwrap());
            }
        }
    };
}

golden!(leaf, "leaf.csv", Layout::Leaf, WriterBuilder::new(), ReaderBuilder::new());
golden!(
    cell_csv,
    "cell.csv",
    Layout::Cell,
    WriterBuilder::new().quoting(Quoting::Cell),
    ReaderBuilder::new()
);
golden!(
    cell_tsv,
    "cell.tsv",
    Layout::Cell,
    WriterBuilder::new().quoting(Quoting::Cell).separator(b'\t'),
    ReaderBuilder::new()
);
golden!(
    spreadsheet,
    "spreadsheet.csv",
    Layout::Cell,
    WriterBuilder::spreadsheet(),
    ReaderBuilder::spreadsheet()
);
golden!(strict, "strict.csv", Layout::Strict, WriterBuilder::strict(), ReaderBuilder::strict());

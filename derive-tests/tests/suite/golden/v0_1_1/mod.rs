//! The files of release 0.1.1, one for each layout that is new in it or has changed.

mod records;

use records::{Shipment, shipments, without_quotes};
use serde_csvpp::{Quoting, ReaderBuilder, WriterBuilder};

macro_rules! golden {
    ($name:ident, $file:literal, $records:expr, $reader:expr, $writer:expr) => {
        #[test]
        fn $name() {
            let file: &[u8] = include_bytes!($file);
            assert_eq!($reader.from_slice::<Vec<Shipment>>(file).unwrap(), $records);
            let written = $writer.to_vec(&$records).unwrap();
            assert_eq!(str::from_utf8(&written).unwrap(), str::from_utf8(file).unwrap());
        }
    };
}

golden!(spread, "spread.csv", shipments(), ReaderBuilder::new(), WriterBuilder::new().spread(true));
golden!(
    spreadsheet,
    "spreadsheet.csv",
    shipments(),
    ReaderBuilder::spreadsheet(),
    WriterBuilder::spreadsheet()
);
golden!(
    spread_spreadsheet,
    "spread_spreadsheet.csv",
    shipments(),
    ReaderBuilder::spreadsheet(),
    WriterBuilder::spreadsheet().spread(true).as_text(["version"])
);
golden!(
    escaped,
    "escaped.csv",
    shipments(),
    ReaderBuilder::new().escape(b'\\'),
    WriterBuilder::new().escape(b'\\')
);
golden!(
    unquoted,
    "unquoted.tsv",
    without_quotes(),
    ReaderBuilder::new().quoting(Quoting::Off),
    WriterBuilder::new().quoting(Quoting::Off).separator(b'\t')
);

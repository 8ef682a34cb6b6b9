//! What several groups of tests share.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Error, Quoting, Reader, ReaderBuilder, Writer, WriterBuilder};

/// Derives all that a record type in a test needs.
macro_rules! records {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}
pub(crate) use records;

/// Reads `text` both as a whole and as a stream, which have to agree.
#[track_caller]
pub fn read<T: DeserializeOwned + PartialEq + Debug>(text: &str) -> Vec<T> {
    let whole: Vec<T> = serde_csvpp::from_str(text).unwrap();
    let streamed: Result<Vec<T>, Error> = Reader::new(text.as_bytes()).deserialize().collect();
    assert_eq!(streamed.unwrap(), whole, "{text}");
    whole
}

/// The first error in `text`, on which a whole and a streamed read have to agree.
#[track_caller]
pub fn read_error<T: DeserializeOwned + Debug>(text: &str) -> Error {
    let whole = serde_csvpp::from_str::<Vec<T>>(text).unwrap_err();
    let streamed: Result<Vec<T>, Error> = Reader::new(text.as_bytes()).deserialize().collect();
    assert_eq!(streamed.unwrap_err().to_string(), whole.to_string());
    whole
}

/// Checks that the records read back equal, in either order and from each kind of writer. Gives
/// the text of `to_string`.
#[track_caller]
pub fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
    records: &[T],
) -> String {
    let text = serde_csvpp::to_string(records).unwrap();
    assert_eq!(read::<T>(&text), records, "{text}");

    let reversed: Vec<T> = records.iter().rev().cloned().collect();
    let mut writer = Writer::for_type::<T>(Vec::new()).unwrap();
    reversed.iter().for_each(|record| writer.serialize(record).unwrap());
    let typed = String::from_utf8(writer.finish().unwrap()).unwrap();
    assert_eq!(read::<T>(&typed), reversed, "{typed}");
    text
}

/// [`round_trip`], and the same under cell quoting and the spreadsheet preset.
#[track_caller]
pub fn round_trip_in_every_layout<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
    records: &[T],
) -> String {
    let layouts = [
        (WriterBuilder::new().quoting(Quoting::Cell), ReaderBuilder::new()),
        (WriterBuilder::spreadsheet(), ReaderBuilder::spreadsheet()),
    ];
    for (writer, reader) in layouts {
        let bytes = writer.to_vec(records).unwrap();
        assert_eq!(
            reader.from_slice::<Vec<T>>(&bytes).unwrap(),
            records,
            "{}",
            bytes.escape_ascii()
        );
    }
    round_trip(records)
}

/// A file of the shared corpus. Mark its test `#[cfg_attr(not(has_corpus), ignore = "…")]`.
pub fn corpus(path: &str) -> std::path::PathBuf {
    std::path::Path::new(&std::env::var_os("CSVPP_CORPUS").expect("CSVPP_CORPUS is set")).join(path)
}

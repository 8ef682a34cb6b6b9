//! Files from outside the project.

use std::collections::BTreeMap;
use std::fs;

use serde::Deserialize;
use serde_csvpp::{Quoting, Reader, ReaderBuilder, Value, WriterBuilder};

use crate::common::corpus;

#[derive(Deserialize)]
struct Case {
    name: String,
    input: String,
    quoting: Option<String>,
    records: Option<serde_json::Value>,
    error_line: Option<u64>,
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs CSVPP_CORPUS")]
fn every_case_gives_its_records_or_the_line_of_its_error() {
    let cases: Vec<Case> =
        serde_json::from_slice(&fs::read(corpus("cases.json")).unwrap()).unwrap();
    assert!(cases.len() > 60);
    for Case { name, input, quoting, records, error_line } in cases {
        let builder = quoting
            .map_or_else(ReaderBuilder::new, |_| ReaderBuilder::new().quoting(Quoting::Cell));
        let mut reader = builder.from_reader(input.as_bytes());
        let values = match reader.deserialize().collect::<Result<Vec<Value>, _>>() {
            Ok(values) => values,
            Err(error) => {
                assert_eq!(error.line(), error_line, "{name}: {error}");
                continue;
            }
        };
        assert_eq!(Some(serde_json::to_value(&values).unwrap()), records, "{name}");
        if let Some(header) = reader.header().unwrap() {
            let written = WriterBuilder::new().header(header.clone()).to_vec(&values).unwrap();
            assert_eq!(serde_csvpp::from_slice::<Vec<Value>>(&written).unwrap(), values, "{name}");
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs CSVPP_CORPUS")]
fn csv_spectrum_reads_as_its_json() {
    let paths = fs::read_dir(corpus("csv-spectrum")).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "csv")).collect();
    assert_eq!(paths.len(), 11);
    for path in paths {
        type Rows = Vec<BTreeMap<String, String>>;
        let expected: Rows =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        assert_eq!(
            serde_csvpp::from_slice::<Rows>(&fs::read(&path).unwrap()).unwrap(),
            expected,
            "{path:?}"
        );
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs CSVPP_CORPUS")]
fn both_netflix_files_give_the_same_typed_lists() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Title {
        show_id: String,
        director: Vec<String>,
        cast: Vec<String>,
        release_year: u16,
        #[serde(alias = "listed_in")]
        genres: Vec<String>,
    }
    let read = |builder: ReaderBuilder, name: &str, broken: &[u64]| -> Vec<Title> {
        let reader = builder.from_path(corpus("csvpp-examples").join(name)).unwrap();
        let (good, bad): (Vec<_>, Vec<_>) = reader.into_deserialize().partition(Result::is_ok);
        let bad_lines: Vec<_> = bad.into_iter().map(|error| error.unwrap_err().line()).collect();
        assert!(bad_lines.into_iter().flatten().eq(broken.iter().copied()));
        good.into_iter().flatten().collect()
    };
    // Line 12 has a comma outside quotes, and line 17 of the plain file a quote after a backslash.
    let mut nested = read(ReaderBuilder::new(), "netflix_titles.csvpp", &[12]);
    assert_eq!((nested.len(), &*nested[1].cast[1]), (24, "Khosi Ngema"));
    nested.retain(|title| title.show_id != "s16");
    let lists = r#""director[,]","cast[,]","listed_in[,]""#.parse().unwrap();
    assert_eq!(read(ReaderBuilder::new().header(lists), "netflix_titles.csv", &[12, 17]), nested);
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs CSVPP_CORPUS")]
fn flat_files_read_as_the_csv_crate_reads_them() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Play {
        gameid: String,
        min: Option<i32>,
        description: String,
        season: u16,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(rename_all = "PascalCase")]
    struct City {
        accent_city: String,
        population: Option<u64>,
        latitude: f64,
    }
    fn compare<T: serde::de::DeserializeOwned + PartialEq>(name: &str, count: usize) {
        let bytes = fs::read(corpus("flat").join(name)).unwrap();
        let ours: Vec<T> = Reader::new(&bytes[..]).deserialize().collect::<Result<_, _>>().unwrap();
        let theirs: Vec<T> =
            csv::Reader::from_reader(&bytes[..]).deserialize().collect::<Result<_, _>>().unwrap();
        assert!(ours.len() == count && ours == theirs, "{name}");
    }
    compare::<Play>("nfl.csv", 9_999);
    compare::<City>("worldcitiespop.csv", 20_000);
}

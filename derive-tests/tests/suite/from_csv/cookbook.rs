//! The programs that people write with `csv`, with the same calls in the same order.

use std::error::Error;

use serde_csvpp::{AsyncReader, Header, Reader, ReaderBuilder, Writer, WriterBuilder};

use crate::common::records;

type Outcome = Result<(), Box<dyn Error>>;

const TOWNS: &str = "town,county,people\nMoss,Østfold,52051\n\"Mo, Rana\",Nordland,\n";

records! { struct Town { town: String, county: String, people: Option<u64> } }

#[test]
fn reading_records_and_structs() -> Outcome {
    let mut reader = Reader::new(TOWNS.as_bytes());
    let mut lines = Vec::new();
    for result in reader.records() {
        let record = result?;
        lines.push(format!("{record:?}"));
    }
    assert_eq!(lines[1], r#"["Mo, Rana", "Nordland", ""]"#);

    let mut reader = Reader::new(TOWNS.as_bytes());
    for result in reader.deserialize() {
        let record: Town = result?;
        assert_eq!(record.people.is_some(), record.town == "Moss");
    }
    Ok(())
}

#[test]
fn reading_with_another_separator_and_no_header() -> Outcome {
    let mut reader =
        ReaderBuilder::new().separator(b':').has_header(false).from_reader(&b"a:1\nb:2\n"[..]);
    assert!(reader.headers()?.is_empty());
    assert_eq!(reader.records().collect::<Result<Vec<_>, _>>()?, [["a", "1"], ["b", "2"]]);
    Ok(())
}

#[test]
fn writing_rows_and_structs_to_a_path() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("towns.csv");
    let mut writer = Writer::from_path(&path)?;
    writer.write_record(["town", "county", "people"])?;
    writer.write_record(["Moss", "Østfold", "52051"])?;
    writer.serialize(&Town { town: "Mo, Rana".into(), county: "Nordland".into(), people: None })?;
    writer.flush()?;
    assert_eq!(std::fs::read_to_string(&path)?, TOWNS);
    assert_eq!(Reader::from_path(&path)?.records().count(), 2);
    Ok(())
}

#[test]
fn a_filter_that_copies_the_header_and_some_records() -> Outcome {
    let mut reader = Reader::new(TOWNS.as_bytes());
    let mut writer = Writer::new(Vec::new());
    writer.write_record(reader.headers()?)?;
    for result in reader.records() {
        let record = result?;
        if record.iter().any(|field| field == "Nordland") {
            writer.write_record(&record)?;
        }
    }
    assert_eq!(writer.finish()?, b"town,county,people\n\"Mo, Rana\",Nordland,\n");
    Ok(())
}

#[test]
fn copied_records_keep_their_nested_cells() -> Outcome {
    let leaf = "id,tags[~],geo^(lat^name)\n1,a~\"b,c\",1^\"x^y\"\n2,\"a,b\",\n3,\"\",^\n4,\"\"\"a~b\"\"\",\"1\"^2\n";
    let cell = "id,\"tags[~]\"\n1,\"a~\"\"b~c\"\"\"\n2,\"a,b\"\n3,\"\"\"\"\"\"\n";
    let ordinary = "id,area(m^2),price [$],cost[$],x[\n1,\"2,5\",\"$1,200\",\"$1,5\",\"a,b\"\n";
    for file in [leaf, cell, ordinary] {
        let mut reader = Reader::new(file.as_bytes());
        let mut writer = Writer::new(Vec::new());
        writer.write_record(reader.headers()?)?;
        while let Some(record) = reader.read_record()? {
            writer.write_record(record)?;
        }
        let copy = String::from_utf8(writer.finish()?)?;
        let records =
            |text: &str| Reader::new(text.as_bytes()).records().collect::<Result<Vec<_>, _>>();
        let values = |text| serde_csvpp::from_str::<Vec<serde_csvpp::Value>>(text).ok();
        match values(file) {
            Some(expected) => assert_eq!(values(&copy), Some(expected), "{copy}"),
            None => assert_eq!(records(&copy)?, records(file)?, "{copy}"),
        }
    }
    Ok(())
}

#[test]
fn copied_records_keep_their_nested_cells_under_a_given_header() -> Outcome {
    let file = "id,tags[~]\n1,a~\"b,c\"\n2,\"a,b\"\n";
    let mut reader = Reader::new(file.as_bytes());
    let header: Header = reader.header()?.ok_or("no header")?.clone();
    let mut writer = WriterBuilder::new().header(header).from_writer(Vec::new());
    for record in reader.records() {
        writer.write_record(&record?)?;
    }
    assert_eq!(String::from_utf8(writer.finish()?)?, file);
    Ok(())
}

#[tokio::test]
async fn the_async_reader_gives_names_and_text() -> Outcome {
    let mut reader = AsyncReader::new(TOWNS.as_bytes());
    assert_eq!(*reader.headers().await?, ["town", "county", "people"]);
    assert_eq!(reader.read_record().await?.and_then(|record| record.get(0)), Some("Moss"));
    let mut town = Town { town: String::new(), county: String::new(), people: Some(1) };
    assert!(reader.read_into(&mut town).await? && !reader.read_into(&mut town).await?);
    assert_eq!((&*town.town, town.people), ("Mo, Rana", None));
    Ok(())
}

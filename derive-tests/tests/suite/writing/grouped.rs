//! Columns that together hold one value can be written with the type that reads them.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{Error, ErrorKind, QuoteStyle, Quoting, ReaderBuilder, Value, WriterBuilder};

use crate::common::{read, records};
use crate::spreadsheets::support::{Pair, Row, pair, row, strings, write, write_and_read};

fn under(header: &str) -> WriterBuilder {
    WriterBuilder::new().header(header.parse().unwrap())
}

/// Reads the file, appends its own records to it, and expects each of its lines twice.
#[track_caller]
fn appends<T: Serialize + DeserializeOwned + PartialEq + Debug>(text: &str) {
    let records = read::<T>(text);
    let new = WriterBuilder::new;
    for builder in [new(), new().for_type::<T>(), new().verify::<T>()] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let mut writer = builder.append_to_path(&file).unwrap();
        records.iter().for_each(|record| writer.serialize(record).unwrap());
        writer.finish().unwrap();
        let lines = text.split_once('\n').unwrap().1;
        assert_eq!(std::fs::read_to_string(&file).unwrap(), format!("{text}{lines}"));
    }
}

#[track_caller]
fn refusal<T: Serialize>(header: &str, value: T) -> Error {
    under(header).to_vec(&[row(value)]).unwrap_err()
}

#[test]
fn a_list_is_appended_to_numbered_and_repeated_columns() {
    for names in ["v[0],v[1]", "v.0,v.1", "v.1,v.2", "v[1],v[2]", "v,v", "V,V", "V.1,V.2"] {
        let text = format!("id,{names}\n1,a,\"b, c\"\n2,a,\n3,,\n");
        appends::<Row<Vec<String>>>(&text);
        appends::<Row<Option<Vec<String>>>>(&text);
        appends::<Row<std::collections::BTreeSet<String>>>(&text);
        appends::<Row<(u8, u8)>>(&format!("id,{names}\n1,2,3\n"));
    }
    appends::<Row<Vec<u8>>>("v.2,id,v.0,v.1\n7,1,5,6\n,2,5,\n");
    appends::<Row<Vec<u8>>>("v,id,v\n5,1,6\n");
    appends::<Row<Vec<Option<u8>>>>("id,v.0,v.1\n1,,6\n");
}

#[test]
fn groups_are_appended_within_groups() {
    records! {
        struct Post { tags: Vec<String>, title: String }
        struct Flattening { #[serde(flatten)] row: Row<Vec<u8>> }
    }
    appends::<Row<Vec<Pair>>>("id,v[0].a,v[0].b,v[1].a,v[1].b\n1,w,x,y,z\n2,w,,,\n3,,,,\n");
    appends::<Row<Vec<Pair>>>("id,v^(a^b),v^(a^b)\n1,w^x,y^z\n2,w^x,\n");
    appends::<Row<Vec<Vec<u8>>>>("id,v[0][0],v[0][1],v[1][0]\n1,2,3,4\n2,2,,\n");
    appends::<Row<Vec<Vec<u8>>>>("id,v.1[~],v.2[~]\n1,2~3,4\n");
    appends::<Row<Post>>("id,v.tags,v.title,v.tags\n1,a,t,b\n");
    appends::<Row<Post>>("id,v.tags[0],v.tags[1],v.title\n1,a,,t\n");
    appends::<Flattening>("id,v,v\n1,2,3\n");
    // This is how pandas writes a structure that is null in some rows.
    appends::<Row<Option<Pair>>>("id,v,v.a,v.b\n1,,x,y\n2,,,\n");
}

#[test]
fn a_field_of_the_whole_name_keeps_its_column() {
    records! {
        struct Flat { v: Option<f64>, #[serde(rename = "v.1")] other: u8, #[serde(rename = "w[0]")] w: u8 }
    }
    appends::<Flat>("v,v.1,w[0]\n1.5,2,3\n,2,3\n");
    let none = Flat { v: None, other: 2, w: 3 };
    assert_eq!(write(&under("v.1,v,w[0]").null_marker("NULL"), &[none]), "v.1,v,w[0]\n2,NULL,3\n");

    #[derive(Serialize)]
    struct Twice {
        a: Option<u8>,
        #[serde(rename = "a")]
        b: u8,
    }
    assert_eq!(write(&under("a,a"), &[Twice { a: None, b: 2 }]), "a,a\n,2\n");
    assert_eq!(write(&under("a,a"), &read::<Value>("a,a\n1,2\n")), "a,a\n1,2\n");
}

#[test]
fn a_nested_column_keeps_its_value_beside_one_of_the_same_name() {
    /// Passes its keys as the names of fields, as a struct with `flatten` does.
    struct Fields(Vec<(String, Value)>);
    impl Serialize for Fields {
        fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeMap;
            let mut map = to.serialize_map(None)?;
            self.0.iter().try_for_each(|(name, value)| map.serialize_entry(&**name, value))?;
            map.end()
        }
    }
    for text in [
        "a.b,a^(_value^_list[;])\n1,2^\n",
        "a^(_fields:(x)),a.b\n1,2\n",
        "a[~],a.0\n1~2,3\n",
        "a[~],a[~]\n1~2,3\n",
        "a^(0^1),a^(0^1)\n1^2,3^4\n",
        "a^(x^y),a^(x^y)\n,3^4\n",
        "a,a[~],a\n,1~2,3\n",
        "a,b,a,a.c\n,1,2,3\n",
    ] {
        let Value::Structure(fields) = read::<Value>(text).remove(0) else { panic!("{text}") };
        assert_eq!(write(&under(text.lines().next().unwrap()), &[Fields(fields)]), text);
    }
    let json = serde_json::json!({ "g": { "a": [1], "a.b": { "x": 2 } } });
    let values: Vec<Value> = read("g^(a[;]^a.b:(x))\n1^2\n");
    assert_eq!(write(&under("g.a[~],g.a.b.x"), &[json]), "g.a[~],g.a.b.x\n1,2\n");
    assert_eq!(write(&WriterBuilder::new().spread(true), &values), "g.a[~],g.a.b.x\n1,2\n");
}

#[test]
fn a_wide_list_reads_back_in_every_layout() {
    let numbered: Vec<String> = (1..=2000).map(|index| format!("v[{index}]")).collect();
    let records = [0, 1, 1999, 2000].map(|count| row(vec!["=a, \"b\"".to_owned(); count]));
    for names in [numbered.join(","), ["v"; 2000].join(",")] {
        let writer = under(&format!("id,{names}"));
        write_and_read(&writer, &ReaderBuilder::new(), &records);
        let export = writer.clone().quoting(Quoting::Cell).guards(true);
        write_and_read(&export, &ReaderBuilder::spreadsheet(), &records);
        write_and_read(&writer.quote_style(QuoteStyle::Always), &ReaderBuilder::new(), &records);
    }
}

#[test]
fn a_list_that_would_read_back_shorter_is_refused() {
    for header in ["id,v[0],v[1]", "id,v,v"] {
        let error = refusal(header, vec![1, 2, 3]);
        assert_eq!((error.kind(), error.path()), (ErrorKind::Count, Some("v")), "{error}");
        assert_eq!(refusal(header, strings(&["a", ""])).path(), Some("v[1]"));
        assert_eq!(refusal(header, vec![None::<u8>]).path(), Some("v[0]"));
    }
    assert_eq!(refusal("id,v,v", vec![None, Some(1)]).path(), Some("v[0]"));
    assert_eq!(refusal("id,v,v", vec![Some(""), Some("a")]).path(), Some("v[0]"));
    assert_eq!(refusal("id,v.0.a,v.0.b", vec![pair("", "")]).path(), Some("v[0]"));
}

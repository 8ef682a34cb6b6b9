//! `Quoting::Cell`, the layout that any CSV parser reads.

use serde_csvpp::{ErrorKind, Quoting, ReaderBuilder, WriterBuilder};

use super::support::*;
use crate::common::records;

records! {
    struct Order { id: u32, note: String, tags: Vec<String>, items: Vec<Item>, ship: Option<Pair> }
    struct Item { sku: String, sizes: Vec<String> }
    struct Tags { tags: Vec<String> }
}

fn cells() -> WriterBuilder {
    WriterBuilder::new().quoting(Quoting::Cell)
}

fn orders() -> Vec<Order> {
    let item = |sku: &str, sizes| Item { sku: sku.into(), sizes: strings(sizes) };
    vec![
        Order {
            id: 1,
            note: "a, \"b\"\tc\nd".into(),
            tags: strings(&["x,y", "p\tq", "r~s"]),
            items: vec![item("5\" disk", &["S;M", "L"]), item("two\nlines", &[])],
            ship: Some(pair("1 Main St, Apt 4", "")),
        },
        Order { id: 2, note: String::new(), tags: vec![], items: vec![], ship: None },
    ]
}

#[test]
fn a_nested_cell_has_one_pair_of_quotes_around_it() {
    for (items, leaf, cell) in [
        (&["a", "b"][..], "a~b", "a~b"),
        (&["a", "b, c"], r#"a~"b, c""#, r#""a~b, c""#),
        (&["a", "b~c"], r#"a~"b~c""#, r#""a~""b~c""""#),
        (&["a~b"], r#""""a~b""""#, r#""""a~b""""#),
        (&["a\nb", "c"], "\"a\nb\"~c", "\"a\nb~c\""),
    ] {
        let (records, reader) = ([row(strings(items))], ReaderBuilder::new());
        let text = write_and_read(&WriterBuilder::new(), &reader, &records);
        assert_eq!(text, format!("id,v[~]\n1,{leaf}\n"));
        assert_eq!(write_and_read(&cells(), &reader, &records), format!("id,\"v[~]\"\n1,{cell}\n"));
    }
}

#[test]
fn csv_and_tsv_have_the_same_cells_in_every_row() {
    for separator in [b',', b'\t'] {
        let text = write_and_read(&cells().separator(separator), &ReaderBuilder::new(), &orders());
        let mut peer = csv::ReaderBuilder::new();
        let peer = peer.delimiter(separator).has_headers(false).from_reader(text.as_bytes());
        let rows: Vec<Vec<String>> = peer.into_deserialize().map(Result::unwrap).collect();
        let expected = [
            ["id", "note", "tags[~]", "items[~]^(sku^sizes[;])", "ship^(a^b)"],
            [
                "1",
                "a, \"b\"\tc\nd",
                "x,y~p\tq~\"r~s\"",
                "\"5\"\" disk\"^\"S;M\";L~two\nlines^",
                "1 Main St, Apt 4^",
            ],
            ["2", "", "", "", ""],
        ];
        assert_eq!(rows, expected);
    }
}

#[test]
fn a_flat_file_is_the_same_in_both_layouts() {
    let records = [pair("x, y", "5\" disk")];
    assert_eq!(write(&cells(), &records), write(&WriterBuilder::new(), &records));
}

#[test]
fn a_file_of_one_column_shows_its_layout() {
    let records = [Tags { tags: strings(&["a,b", "c"]) }, Tags { tags: vec![] }];
    let text = write_and_read(&cells(), &ReaderBuilder::new(), &records);
    assert_eq!(text, "\"tags[~]\"\n\"a,b~c\"\n\"\"\n");
}

#[test]
fn a_header_with_every_name_in_quotes_means_cell_quoting() {
    let file = "\"id\",\"v[~]\"\n\"1\",\"a~b\"\n";
    assert_eq!(read::<Row<_>>(&ReaderBuilder::new(), file), [row(strings(&["a", "b"]))]);
}

#[test]
fn the_setting_reads_a_file_whose_header_has_lost_its_quotes() {
    let file = "id,v[~]\n1,\"a~b, c\"\n";
    for reader in [ReaderBuilder::new().quoting(Quoting::Cell), ReaderBuilder::spreadsheet()] {
        assert_eq!(read::<Row<_>>(&reader, file), [row(strings(&["a", "b, c"]))]);
    }
}

#[test]
fn only_cell_quoting_allows_the_separator_as_a_delimiter() {
    let header = || "id,\"v[,]\"".parse().unwrap();
    let records = [row(strings(&["a", " b", "c,d"]))];
    let text = write_and_read(&cells().header(header()), &ReaderBuilder::new(), &records);
    assert_eq!(text, "id,\"v[,]\"\n1,\"a, b,\"\"c,d\"\"\"\n");

    let leaves = WriterBuilder::new().quoting(Quoting::Leaf).header(header());
    assert_error(leaves.to_vec(&records).unwrap_err(), ErrorKind::Header, None, &["Quoting::Cell"]);
}

#[test]
fn an_optional_empty_string_survives_in_a_flat_file_and_inside_a_list() {
    let records = [row(vec![Some(String::new()), None, Some("a".into())])];
    let text = write_and_read(&cells(), &ReaderBuilder::new(), &records);
    assert_eq!(text, "id,\"v[~]\"\n1,\"\"\"\"\"~~a\"\n");
    write_and_read(&cells(), &ReaderBuilder::new(), &[row(Some(String::new()))]);
}

#[test]
fn a_quoted_empty_cell_is_none_under_cell_quoting() {
    let reader = ReaderBuilder::new().quoting(Quoting::Cell);
    assert_eq!(cell::<Option<String>>(&reader, "\"\""), None);
}

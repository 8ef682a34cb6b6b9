//! Finding the header, and never at the cost of a record.

use serde_csvpp::encoding_rs::WINDOWS_1252;
use serde_csvpp::{ErrorKind, ReaderBuilder};

use super::{assert_refused, import};
use crate::common::records;
use crate::spreadsheets::support::{read, refusal};

records! {
    struct Line { item: String, qty: u32, note: Option<String> }
    struct Order { name: String, qty: Option<u32>, price: Option<f64> }
}

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

#[test]
fn a_line_that_could_be_a_record_is_no_title() {
    for above in ["Cup,3,", "\"Cup, tall\",\"1,500\",", "Cup;3;", "Cup\t3\tx", "Stock\nCup|3|x"] {
        let file = format!("{above}\nitem,qty,note\nPot,4,x\n");
        assert_refused(import::<Line>(&plain(), &file), "looks like the header");
    }
    assert_refused(import::<Line>(&plain(), ",3,\nitem,qty,note\nPot,4,x\n"), "skip_lines(1)");
    assert!(import::<Line>(&plain(), "Cup,3,x,\nitem,qty,\"a\nb\",note\nPot,4,,x\n").is_err());
    let file = "Cup,3\nitem,qty,note\nPot,4,x\n";
    assert_refused(import::<Line>(&plain().allow_missing_fields(true), file), "skip_lines(1)");
    records! { struct Texts { item: String, qty: String, note: String } }
    assert_refused(import::<Texts>(&plain(), "Cup,3,\nitem,qty,note\nPot,4,x\n"), "skip_lines(1)");
    assert_eq!(import::<Texts>(&plain(), "By,Ann,\nitem,qty,note\nPot,4,x\n").unwrap().len(), 1);
}

#[test]
fn details_that_no_record_is_like_are_still_passed_over() {
    for above in ["Stock,,", "Exported,2024-05-01,", "Account,3", "Account,,3", "Stock; May; 2024"]
    {
        let lines = import::<Line>(&plain(), &format!("{above}\nitem,qty,note\nPot,4,x\n"));
        assert_eq!(lines.map(|lines| lines.len()), Ok(1), "{above}");
    }
    records! { struct Booking { day: chrono::NaiveDate, text: String, debit: Option<f64>, credit: Option<f64> } }
    let file = "Printed,2024-05-01,,\nday,text,debit,credit\n2024-04-02,Tea,3,\n";
    assert_eq!(import::<Booking>(&plain(), file).unwrap().len(), 1);
}

#[test]
fn a_first_table_is_not_dropped_for_a_wider_one() {
    let file = "Stock\nitem,qty\nCup,3\n\nitem,qty,note,shelf\nPot,4,x,y\n";
    assert_refused(import::<Line>(&plain(), file), "line 2 and line 5 could both be the header");
    let file = "name,,\nCup,,\n,,\nname,qty,price\nPot,4,1.5\n";
    assert_refused(import::<Order>(&plain(), file), "line 1 and line 4 could both be the header");
}

#[test]
fn a_title_that_fits_the_type_gives_way_to_a_header_that_fits_better() {
    let tea = Order { name: "Tea".into(), qty: Some(2), price: Some(1.5) };
    for above in ["Name,Ann Lee,", "Name,Ann Lee", "Name", "Name,Ann Lee,\r\n,,\r"] {
        // The same first line has just been the header of another file.
        let _ = import::<Order>(&plain(), &format!("{above}\nTea,x,\n"));
        let file = format!("{above}\nName,Qty,Price\nTea,2,1.5");
        assert_eq!(import(&plain(), &file), Ok(vec![tea.clone()]), "{above}");
    }
    // These are as wide as the header below them, and so could also be its records.
    for file in ["Name,Ann Lee\nName,Qty\nTea,2\n", "Name,Ann,Lee\nName,Qty,Price\nTea,2,1.5\n"] {
        assert_refused(import::<Order>(&plain(), file), "skip_lines(1)");
    }
    assert_eq!(import::<Order>(&plain(), "Name,Town,\nTea,Oslo,\nName,Rome,\n").unwrap().len(), 2);
}

#[test]
fn a_header_in_doubt_does_not_hold_up_a_stream() {
    use std::io::Read;
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::TimedOut.into())
        }
    }
    let mut reader = plain().from_reader(b"name,town\nTea,Oslo\n".chain(Stalled));
    assert_eq!(reader.read::<Order>().unwrap().unwrap().name, "Tea");
}

#[test]
fn the_separator_that_fits_the_type_wins_over_the_commonest() {
    records! { struct Price { v: u8, #[serde(rename = "Price, net")] net: Option<f64> } }
    for above in ["", "Prices\n"] {
        let file = format!("{above}v;Price, net;Tax, EUR, gross\n1;2.5;3,5\n");
        assert_eq!(import(&plain(), &file), Ok(vec![Price { v: 1, net: Some(2.5) }]));
        assert!(import::<Price>(&plain().separator(b','), &file).is_err());
    }
    records! { struct Only { v: u8 } }
    assert_eq!(import(&plain(), "v;Price, net;Tax, EUR, gross\n1;2;3\n"), Ok(vec![Only { v: 1 }]));
    assert!(import::<Only>(&ReaderBuilder::strict(), "v;a,b,c\n1;2\n").is_err());
}

#[test]
fn a_code_page_below_an_ascii_title_names_its_setting() {
    records! { struct Size { item: String, größe: u8 } }
    let file = b"Stock\nitem,gr\xF6\xDFe\nCup,3\n";
    let error = refusal::<Size>(&plain(), file);
    assert_eq!((error.kind(), error.line()), (ErrorKind::Encoding, Some(2)));
    assert!(error.remedy().unwrap().contains("ReaderBuilder::encoding"));
    assert_eq!(read::<Size>(&plain().encoding(WINDOWS_1252), file)[0].größe, 3);
}

#[test]
fn where_no_line_fits_the_error_is_about_the_nearest_and_not_the_title() {
    let error = refusal::<Line>(&plain(), "Stock in May\nItem;Qtty;Note\nCup;3;x\n");
    assert_eq!((error.kind(), error.line()), (ErrorKind::Mismatch, Some(2)));
    assert!(error.message().contains("`qty` is missing (nearest: `Qtty`)"), "{error}");
}

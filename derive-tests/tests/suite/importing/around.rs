//! What stands around the table, and settings that hold for every way of reading.

use futures_util::TryStreamExt;
use serde_csvpp::{ErrorKind, ReaderBuilder};

use super::{Flat, assert_refused, import};
use crate::common::records;
use crate::spreadsheets::support::{read, refusal};

records! {
    struct Sale { item: String, kg: f64, count: u32 }
    struct Loose { item: Option<String>, kg: Option<f64> }
}

const SALES: &str = "item,kg,count\nTea,1.5,2\n";

fn plain() -> ReaderBuilder {
    ReaderBuilder::new()
}

fn tea() -> Vec<Sale> {
    vec![Sale { item: "Tea".into(), kg: 1.5, count: 2 }]
}

#[test]
fn a_title_or_export_details_are_passed_over() {
    for above in [
        "Sales in May\n",
        "Sales in May,,\n,,\n",
        "Report: sales\r\nExported,2024-05-01\r\n\r\n",
        "# made by the shop's till\n",
        "\"Sales\" [draft\n",
        "Sales; May\nItem,all\n",
    ] {
        let file = format!("{above}{SALES}");
        assert_eq!(import::<Sale>(&plain(), &file), Ok(tea()), "{above}");
        assert_eq!(import::<Loose>(&plain(), &file).unwrap()[0].kg, Some(1.5), "{above}");
        assert!(import::<Sale>(&ReaderBuilder::strict(), &file).is_err());
    }
    let error = refusal::<Sale>(&plain(), "Sales\n\nitem;kg;count\nTea;x;2\n");
    assert_eq!((error.line(), error.record_number()), (Some(4), Some(1)));
}

#[test]
fn rows_below_the_header_and_at_the_end_are_skipped_whatever_they_hold() {
    let file = "item,kg,count\n\nname,kg\n,,\nTea,1.5,2\n\n\"Total\nsum\",1.5,2,\"x\"y\n# note\nEnd\n,,\n\n";
    assert_eq!(
        import::<Sale>(&plain().skip_records(2).skip_footer(2).comment(b'#'), file),
        Ok(tea())
    );
    assert_eq!(import::<Sale>(&plain().skip_footer(9), SALES), Ok(vec![]));
    assert_eq!(import::<Sale>(&plain().skip_records(9), SALES), Ok(vec![]));
}

#[test]
fn a_quote_that_is_never_closed_is_not_skipped() {
    let file = "item,kg,count\n\"Tea,1.5,2\nCup,1,1\nTotal\n";
    for reader in [plain().skip_footer(1), plain().skip_footer(2), plain().skip_records(1)] {
        assert_refused(import::<Sale>(&reader, file), "never closed");
    }
}

#[test]
fn a_column_is_renamed_at_run_time() {
    let reader = plain().rename("Ware", "item").rename("Gewicht [kg]", "kg");
    assert_eq!(import::<Sale>(&reader, "Mai\nWare,Gewicht [kg],count\nTea,1.5,2\n"), Ok(tea()));
    assert_refused(import::<Sale>(&reader, "Ware,Gewicht [kg],count\nTea,x,2\n"), "Gewicht [kg]: ");
    assert_refused(import::<Loose>(&reader, SALES), "no column `Ware` to rename");
    let swapped = plain().rename("kg", "count").rename("count", "kg");
    assert_eq!(import::<Sale>(&swapped, "item,count,kg\nTea,1.5,2\n"), Ok(tea()));
}

#[test]
fn all_errors_has_each_bad_cell_once() {
    records! {
        enum Status { Open }
        struct Item { sku: String, qty: u8 }
        struct Order { id: u32, #[serde(default)] rush: bool, day: chrono::NaiveDate, status: Status, items: Vec<Item>, n: u8, at: Item }
    }
    let file =
        "id,rush,day,status,items[~]^(sku^qty),n,at.sku,at.qty\nx,,soon,Lost,a^1~b^x~c^300,,a,-1\n";
    let reader = plain().all_errors(true);
    for error in [refusal::<Order>(&reader, file), refusal::<Flat<Order>>(&reader, file)] {
        let all = || [&error].into_iter().chain(error.others());
        let paths: Vec<_> = all().map(|it| it.path().unwrap()).collect();
        assert_eq!(paths, ["id", "day", "status", "items[1].qty", "items[2].qty", "n", "at.qty"]);
        assert!(all().all(|it| it.line() == Some(2) && it.kind() == ErrorKind::Value));
        assert_eq!(error.others()[3].byte_offset(), file.find("300").map(|at| at as u64));
    }
    assert!(refusal::<Order>(&plain(), file).others().is_empty());
}

#[tokio::test]
async fn all_of_it_holds_for_threads_and_async() {
    records! { struct Row { day: chrono::NaiveDate, amount: f64, tags: Vec<String>, sale: Sale } }
    let header = "Export\n\nday,Betrag,tags,sale.item,sale.kg,sale.count\ndate,EUR,,,kg,\n";
    let rows: String =
        (0..6000).map(|n| format!("5.3.24,({n} €),\"['a\nb']\",Tea,1.5,{n}\n")).collect();
    let file = format!("{header}{rows}Total,1\n");
    let reader = plain().skip_records(1).skip_footer(1).rename("Betrag", "amount").currency("€");
    let reader = reader.date_order(serde_csvpp::DateOrder::DayFirst);
    let expected = read::<Row>(&reader, &file);
    assert_eq!((expected.len(), expected[5999].amount), (6000, -5999.0));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert!(
        pool.install(|| reader.clone().par_from_slice::<Row>(file.as_bytes())).unwrap() == expected
    );
    let stream = reader.from_async_reader(file.as_bytes()).into_deserialize::<Row>();
    assert!(stream.try_collect::<Vec<_>>().await.unwrap() == expected);
}

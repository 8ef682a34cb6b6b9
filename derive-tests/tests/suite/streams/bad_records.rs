//! A bad record is one error; a fatal error is the last one.

use std::error::Error as _;
use std::io::{self, Read};

use serde_csvpp::{Error, ErrorKind, Limits, Quoting, Reader, ReaderBuilder, Value};

use super::doubles::{Unplugged, utf16};
use super::orders::{ORDER_HEADER, Order, Pair, pair};

const BAD_ORDERS: [(&[u8], ErrorKind, Option<&str>); 10] = [
    (b"x,n,,", ErrorKind::Value, Some("id")),
    (b"4294967296,n,,", ErrorKind::Value, Some("id")),
    (b"5,n,,A^1~B^many", ErrorKind::Value, Some("items[1].qty")),
    (b"5,n,", ErrorKind::Count, None),
    (b"5,n,,,", ErrorKind::Count, None),
    (b"5,n,,A^1~B", ErrorKind::Count, Some("items[1]")),
    (b"5,n,,A^1^2", ErrorKind::Count, Some("items[0]")),
    (b"5,\"n\"x,,", ErrorKind::Syntax, Some("note")),
    (b"5,\"caf\xe9\",,", ErrorKind::Encoding, Some("note")),
    (b"5,\"two\r\nlines\",,A^", ErrorKind::Value, Some("items[0].qty")),
];

#[test]
fn each_bad_record_is_one_error_between_good_ones() {
    for quoting in [Quoting::Leaf, Quoting::Cell] {
        for line_end in [&b"\n"[..], b"\r\n", b"\r"] {
            for (bad, kind, path) in BAD_ORDERS {
                let file = [ORDER_HEADER.as_bytes(), b"1,a,,", bad, b"2,b,t,A^1"].join(line_end);
                let reader = ReaderBuilder::new().quoting(quoting).from_reader(&file[..]);
                let results: Vec<Result<Order, Error>> = reader.into_deserialize().collect();
                let [Ok(first), Err(error), Ok(last)] = &results[..] else {
                    panic!("{}: {results:?}", bad.escape_ascii())
                };
                assert_eq!((first.id, last.id, last.items.len()), (1, 2, 1));
                assert_eq!((error.kind(), error.path()), (kind, path), "{error}");
                assert_eq!((error.is_fatal(), error.record_number()), (false, Some(2)), "{error}");
                assert_eq!(error.raw_record(), Some(bad), "{error}");
            }
        }
    }
}

#[test]
fn a_bad_first_record_is_not_fatal() {
    for (bad, kind, _) in BAD_ORDERS {
        let file = [ORDER_HEADER.as_bytes(), bad, b"2,b,,"].join(&b'\n');
        let mut reader = Reader::new(&file[..]);
        assert_eq!(reader.read::<Order>().unwrap_err().kind(), kind);
        assert_eq!(reader.read::<Order>().unwrap().unwrap().id, 2);
    }
}

#[test]
fn a_rejects_file_has_the_same_errors() {
    let bad = BAD_ORDERS.map(|(bad, ..)| bad);
    let file = [ORDER_HEADER.as_bytes(), &bad.join(&b"\n1,good,,\n"[..])].join(&b'\n');
    let mut reader = Reader::new(&file[..]);
    let errors: Vec<Error> = reader.deserialize::<Order>().filter_map(Result::err).collect();

    let mut rejects = vec![reader.raw_header().unwrap().as_bytes()];
    rejects.extend(errors.iter().map(|error| error.raw_record().unwrap()));
    assert_eq!(rejects[1..], bad);
    let rejects = rejects.join(&b'\n');
    let again = Reader::new(&rejects[..]).into_deserialize::<Order>();
    let kinds: Vec<ErrorKind> = again.map(|result| result.unwrap_err().kind()).collect();
    assert_eq!(kinds, BAD_ORDERS.map(|(_, kind, _)| kind));
}

#[test]
fn a_quote_open_at_the_end_is_one_record_with_all_the_rest() {
    let mut reader = Reader::new(&b"id,name\n1,\"open\n2,b\n"[..]);
    let error = reader.read::<Pair>().unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Syntax, Some(2)));
    assert!(error.raw_record().unwrap().starts_with(b"1,\"open\n2,b"));
    assert_eq!(reader.read::<Pair>().unwrap(), None);
}

#[test]
fn a_lone_surrogate_spoils_only_its_record() {
    let file = [&utf16("id,name\n1,")[..], &[0x00, 0xd8], &utf16("\n2,b\n")[2..]].concat();
    let mut reader = Reader::new(&file[..]);
    let error = reader.read::<Pair>().unwrap_err();
    assert_eq!((error.kind(), error.is_fatal()), (ErrorKind::Encoding, false));
    assert_eq!((error.line(), error.byte_offset()), (Some(2), Some(22)));
    assert_eq!(reader.read().unwrap(), Some(pair(2, "b")));
}

#[test]
fn a_file_cut_within_a_character_ends_with_an_error() {
    for whole in ["id,name\n1,a🦀".as_bytes().to_vec(), utf16("id,name\n1,a🦀")] {
        for cut in 1..4 {
            let error = serde_csvpp::from_slice::<Vec<Pair>>(&whole[..whole.len() - cut]);
            assert_eq!(error.unwrap_err().kind(), ErrorKind::Encoding);
        }
    }
}

#[test]
fn records_as_text_go_on_after_a_bad_one() {
    let mut reader = Reader::new(&b"a,b\n1\n\xff,2\n3,4\n"[..]);
    assert_eq!(reader.read_record().unwrap_err().kind(), ErrorKind::Count);
    assert_eq!(reader.read_record().unwrap_err().kind(), ErrorKind::Encoding);
    assert!(reader.read_record().unwrap().unwrap().iter().eq(["3", "4"]));
}

#[track_caller]
fn assert_fatal_once(mut reader: Reader<impl Read>, good: usize, kind: ErrorKind) -> Error {
    let mut results: Vec<Result<Pair, Error>> = reader.deserialize().take(10).collect();
    let error = results.pop().unwrap().unwrap_err();
    assert_eq!(results.into_iter().map(Result::unwrap).count(), good);
    assert_eq!((error.kind(), error.is_fatal(), error.raw_record()), (kind, true, None));
    assert_eq!(reader.deserialize::<Pair>().count(), 0);
    assert_eq!(reader.read::<Value>().unwrap(), None);
    assert!(reader.read_record().unwrap().is_none());
    error
}

#[test]
fn a_fatal_error_comes_once() {
    assert_fatal_once(Reader::new(&b"id,name[\n1,a\n"[..]), 0, ErrorKind::Header);
    assert_fatal_once(Reader::new(&b"id,other\n1,a\n2,b\n"[..]), 0, ErrorKind::Mismatch);
    assert_fatal_once(Reader::new(&b"id,n\xffme\n1,a\n"[..]), 0, ErrorKind::Encoding);
    let file = &b"id,name\n1,a\n2,too long\n3,c\n"[..];
    let builder = ReaderBuilder::new();
    assert_fatal_once(builder.clone().separator(b'x').from_reader(file), 0, ErrorKind::Settings);
    let builder = builder.limits(Limits::new().record_size(5));
    assert_fatal_once(builder.from_reader(file), 1, ErrorKind::Limit);
}

#[test]
fn a_source_that_fails_gives_its_whole_records_and_never_half_of_one() {
    let file = b"id,name\n1,ann\n2,bo\n";
    for cut in 0..=file.len() {
        let lines = file[..cut].iter().filter(|&&byte| byte == b'\n').count();
        let reader = Reader::new(file[..cut].chain(Unplugged));
        let error = assert_fatal_once(reader, lines.saturating_sub(1), ErrorKind::Io);
        let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
        assert_eq!(source.kind(), io::ErrorKind::ConnectionReset);

        let whole = serde_csvpp::from_reader::<_, Vec<Pair>>(file[..cut].chain(Unplugged));
        assert_eq!(whole.unwrap_err().kind(), ErrorKind::Io);
    }
}

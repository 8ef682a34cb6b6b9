use serde_csvpp::{ErrorKind, WriterBuilder};

use crate::common::{read, read_error, records, round_trip, round_trip_in_every_layout};

records! { struct One<T> { id: u8, value: T } }

fn cell<T: serde::Serialize>(value: T) -> String {
    let text = serde_csvpp::to_string(&[One { id: 0, value }]).unwrap();
    text.split_once("\n0,").unwrap().1.trim_end().to_owned()
}

#[test]
fn every_scalar_reads_back_at_its_extremes() {
    records! {
        struct Meters(f32);
        struct Marker;
        struct All { a: i8, b: u64, c: i64, d: i128, e: u128, f: f64, g: Meters, h: char, i: bool, j: (), k: Marker,
            #[serde(with = "serde_bytes")] l: Vec<u8> }
    }
    let low = All {
        a: i8::MIN,
        b: 0,
        c: i64::MIN,
        d: i128::MIN,
        e: 0,
        f: f64::NEG_INFINITY,
        g: Meters(f32::MIN_POSITIVE),
        h: ',',
        i: false,
        j: (),
        k: Marker,
        l: vec![],
    };
    let high = All {
        a: i8::MAX,
        b: u64::MAX,
        c: i64::MAX,
        d: i128::MAX,
        e: u128::MAX,
        f: f64::MAX,
        g: Meters(0.1),
        h: '字',
        i: true,
        l: vec![0, 171, 255],
        ..low.clone()
    };
    assert!(
        round_trip_in_every_layout(&[low, high])
            .ends_with(",1.7976931348623157e308,0.1,字,true,,,00abff\n")
    );
}

#[test]
fn non_finite_floats_and_negative_zero_keep_their_bits() {
    assert_eq!(
        [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0].map(cell),
        ["NaN", "inf", "-inf", "-0.0"]
    );
    let rows: Vec<One<f64>> = serde_csvpp::from_str("id,value\n0,NaN\n0,-0.0\n").unwrap();
    assert!(rows[0].value.is_nan() && rows[1].value.is_sign_negative());
}

#[test]
fn floats_are_written_as_ryu_does_and_parsed_as_std_does() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut values =
        vec![1e-4, 9.9999e-5, 99_999_999.999_999_9, 1e8, 0.1 + 0.2, 1e15, 1e16, 5e-324];
    for _ in 0..30_000 {
        let digits = random.i64(-(1 << 53)..1 << 53) >> random.u32(0..53);
        values.extend([
            digits as f64 / 10_f64.powi(random.i32(0..12)),
            f64::from_bits(random.u64(..)),
        ]);
    }
    values.retain(|value| value.is_finite());
    let text = serde_csvpp::to_string(&values).unwrap();
    assert!(
        text.lines()
            .skip(1)
            .eq(values.iter().map(|&value| ryu::Buffer::new().format(value).to_owned()))
    );
    assert!(serde_csvpp::from_str::<Vec<f64>>(&text).unwrap() == values);

    let small: Vec<&str> =
        text.lines().filter(|line| line.parse::<f32>().is_ok_and(f32::is_finite)).collect();
    let narrow: Vec<f32> = serde_csvpp::from_str(&format!("x\n{}", small.join("\n"))).unwrap();
    assert!(narrow.into_iter().eq(small.iter().map(|text| text.parse::<f32>().unwrap())));
}

#[test]
fn a_number_that_does_not_fit_is_never_cut_to_size() {
    for text in ["256", "-1", "1.5", "1e2", "99999999999999999999", "-", "0x10"] {
        assert_eq!(
            read_error::<One<u8>>(&format!("id,value\n0,{text}\n")).kind(),
            ErrorKind::Value,
            "{text}"
        );
    }
    assert_eq!(read_error::<One<f32>>("id,value\n0,1e39\n").kind(), ErrorKind::Value);
    assert_eq!(read_error::<One<char>>("id,value\n0,ab\n").path(), Some("value"));
    assert_eq!(read_error::<One<serde_bytes::ByteBuf>>("id,value\n0,abc\n").path(), Some("value"));
    assert_eq!(read_error::<One<()>>("id,value\n0,x\n").path(), Some("value"));
}

#[test]
fn a_number_that_holds_a_delimiter_gets_quotes() {
    let rows = [One { id: 0, value: vec![1.5, -2.0] }, One { id: 1, value: vec![0.5] }];
    let bytes = WriterBuilder::new().header("id,value[.]".parse().unwrap()).to_vec(&rows).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert_eq!(text, "id,value[.]\n0,\"1.5\".\"-2.0\"\n1,\"\"\"0.5\"\"\"\n");
    assert_eq!(read::<One<Vec<f64>>>(&text), rows);
}

#[test]
fn a_scalar_can_be_the_record() {
    assert_eq!(round_trip(&[1, 2]), "_value\n1\n2\n");
    round_trip(&["a".to_owned(), String::new(), " ".to_owned(), "#".to_owned()]);
    round_trip(&[Some(1), None]);
    assert_eq!(read::<u8>("any name\n7\n"), [7]);
}

#[test]
fn leaves_get_quotes_as_the_format_says() {
    assert_eq!(cell(["a", "b, c"].to_vec()), "a~\"b, c\"");
    assert_eq!(cell(["a", "b~c"].to_vec()), "a~\"b~c\"");
    assert_eq!(cell(["a~b"].to_vec()), "\"\"\"a~b\"\"\"");
    assert_eq!(cell("a~b^c;d"), "a~b^c;d");
    assert_eq!(cell("5\" disk"), "\"5\"\" disk\"");
}

#[test]
fn every_short_text_is_the_number_that_std_makes_of_it() {
    let mut texts = vec![String::new()];
    for start in 0..(0..5).map(|length| 5_usize.pow(length)).sum() {
        let longer = "-.019".chars().map(|c| format!("{}{c}", texts[start]));
        texts.extend(Vec::from_iter(longer));
    }
    texts.extend(
        ["-1234567.8", "-12345678.9", "12345678.12345678", "123456789012"].map(String::from),
    );
    let rows = String::from_iter(texts[1..].iter().map(|text| format!("{text},some more text\n")));
    let file = format!("number,rest\n{rows}");
    let reader = || serde_csvpp::ReaderBuilder::strict().from_reader(file.as_bytes());
    let floats = reader().into_deserialize::<(f64, String)>();
    let integers = reader().into_deserialize::<(i64, String)>();
    for ((text, float), integer) in texts[1..].iter().zip(floats).zip(integers) {
        assert_eq!(
            float.ok().map(|it| it.0.to_bits()),
            text.parse().ok().map(f64::to_bits),
            "{text}"
        );
        assert_eq!(integer.ok().map(|it| it.0), text.parse().ok(), "{text}");
    }
}

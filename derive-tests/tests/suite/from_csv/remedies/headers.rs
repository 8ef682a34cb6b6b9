//! Headers that are broken or do not fit the type, and types that do not tell their header.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_csvpp::{Header, Quoting, ReaderBuilder, Value, WriterBuilder};

use super::records::{Listed, Paired, Two};
use super::table::{Outcome, Table, header, plain, shown, write};
use super::values::{Defaulted, Field, Flat, Point, field};
use crate::common::records;

pub fn rows(t: &mut Table) {
    grammar(t);
    draft(t);
    misfits(t);
    shapes(t);
    enums(t);
    from_types(t);
}

fn parse(line: &str) -> Outcome {
    shown(line.parse::<Header>().map(|header| header.to_string()))
}

fn grammar(t: &mut Table) {
    for (phrase, broken, mended) in [
        ("give a line such as `id,tags[~]`", "", "id,tags[~]"),
        ("balance the brackets", "a,b^(c^d", "a,b^(c^d)"),
        ("as `name[~]^(item[;])`", "a,b[~][;]", "a,b[~]^(item[;])"),
        ("name the delimiter, as in `[;]`", "a,b^(c^d[])", "a,b^(c^d[;])"),
        ("a delimiter of its own", "a,b[~]^(c^d[~])", "a,b[~]^(c^d[;])"),
        ("name every component", "a,b^(c^^d)", "a,b^(c^e^d)"),
        ("close the quote", "a,\"b,\"c\"", "a,\"b,\"\"c\""),
    ] {
        t.row(phrase, parse(broken)).gives(parse(mended), &mended);
    }
    let right = &[(1, ["x", "y"])];
    t.reading::<Listed>("whole declaration in quotes", plain(), "a,b[,]\n1,\"x,y\"\n")
        .edit("a,\"b[,]\"\n1,\"x,y\"\n", right);
    let leaf = plain().quoting(Quoting::Leaf);
    t.reading::<Listed>("or use `Quoting::Cell`", leaf, "a,\"b[,]\"\n1,\"x,y\"\n")
        .edit("a,b[~]\n1,x~y\n", right)
        .set(|r| r.quoting(Quoting::Cell), right);
    t.reading::<Listed>("another delimiter or quote", plain().quote(b'~'), "a,b[~]\n1,x~y\n")
        .edit("a,b[|]\n1,x|y\n", right)
        .set(|r| r.quote(b'"'), right);
}

fn draft(t: &mut Table) {
    let (strict, phrase) = (ReaderBuilder::strict, "a preset other than `strict()`");
    t.reading::<Two>("use only ASCII letters", strict(), "a,b c\n1,x\n")
        .edit("a,b_c\n1,x\n", &[("1", "x")])
        .set(|_| plain(), &[("1", "x")]);
    t.reading::<Listed>(phrase, strict(), "a,\"b[~]\"\n1,x~y\n")
        .set(|_| plain(), &[(1, ["x", "y"])]);
    t.reading::<Two>(phrase, strict(), "").set(|_| plain(), &[(); 0]);
}

fn misfits(t: &mut Table) {
    records! {
        struct Aliased { #[serde(alias = "w")] v: u8 }
        struct Keyed<T> { k: u8, #[serde(flatten)] rest: T }
        struct Spare { x: u8, y: Option<u8>, #[serde(default)] z: u8, #[serde(alias = "w")] v: u8 }
    }
    t.reading::<Point>("change the type with `Option`", plain(), "x,w\n1,5\n")
        .edit("x,y\n1,5\n", &[Point { x: 1, y: 5 }])
        .retype::<Spare>(&[Spare { x: 1, y: None, z: 0, v: 5 }]);
    t.reading::<Keyed<Field<u8>>>("change the type with `Option`", plain(), "k,w\n1,5\n")
        .retype::<Keyed<Defaulted>>(&[Keyed { k: 1, rest: Defaulted { v: 0 } }]);
    // A type with no field in the header is refused even if each of them is optional.
    t.reading::<Field<u8>>("`#[serde(alias)]`", plain(), "k,w\n1,5\n")
        .never("`Option`")
        .edit("k,v\n1,5\n", &field(5))
        .retype::<Aliased>(&[Aliased { v: 5 }]);
    t.reading::<Flat<Field<u8>>>("`#[serde(alias)]`", plain(), "k,w\n1,5\n")
        .never("`Option`")
        .retype::<Flat<Aliased>>(&[Flat { inner: Aliased { v: 5 } }]);

    let file = "v,v\n1,2\n";
    t.reading::<Field<u8>>("mend the header", plain(), file)
        .never("`Option`")
        .edit("v,w\n1,2\n", &field(1));
    t.reading::<Field<Option<u8>>>("mend the header", plain(), file)
        .never("`Option`")
        .edit("v,w\n1,2\n", &field(Some(1)));
    type Map = BTreeMap<String, String>;
    t.reading::<Map>("mend the header", plain(), file)
        .never("`Option`")
        .edit("v,w\n1,2\n", &[BTreeMap::from([("v", "1"), ("w", "2")])]);
    let cells = ["1", "2", "3"].map(|text| Value::Text(text.to_owned()));
    let all = Value::Structure(["", "", "v"].map(String::from).into_iter().zip(cells).collect());
    t.reading::<Map>("read the records as `Value`", plain(), ",,v\n1,2,3\n")
        .never("`Option`")
        .edit("a,,v\n1,2,3\n", &[BTreeMap::from([("", "2"), ("a", "1"), ("v", "3")])])
        .retype::<Value>(&[all]);

    let point = &[Point { x: 1, y: 2 }];
    t.reading::<Point>("skip_lines(2)", plain(), "a,b\nc,d\nx,y\n1,2\n")
        .set(|r| r.skip_lines(2), point);
    t.reading::<Point>("`ReaderBuilder::separator`", plain(), "x:y\n1:2\n")
        .set(|r| r.separator(b':'), point);
    t.reading::<Point>("has_header(false)", plain(), "1,2\n").set(|r| r.has_header(false), point);
    t.reading::<Point>("check the name", plain().rename("rigth", "x"), "right,y\n1,2\n")
        .set(|_| plain().rename("right", "x"), point);
    t.reading::<Point>("has_header(false)", plain().header(header("y,x")), "2,1\n")
        .set(|r| r.has_header(false), point);

    let file = "x,y\n1,2\n";
    t.row("a `Vec` of that type", shown(serde_csvpp::from_str::<Point>(file)))
        .gives(shown(serde_csvpp::from_str::<Vec<Point>>(file)), point);
    let file = "x,y\n1,2\n1,2\n";
    t.row("read it into a `Vec`", shown(serde_csvpp::from_str::<[Point; 1]>(file)))
        .gives(shown(serde_csvpp::from_str::<Vec<Point>>(file)), &[&point[0]; 2]);
}

fn shapes(t: &mut Table) {
    let point = &field(Point { x: 1, y: 2 });
    t.reading::<Field<Point>>("declare its columns anew", plain(), "v\n1^2\n")
        .edit("v^(x^y)\n1^2\n", point)
        .set(|r| r.header(header("v^(x^y)")), point);
    t.reading::<Field<Point>>("declare its columns anew", plain(), "v[^]\n1^2\n")
        .set(|r| r.header(header("v^(x^y)")), point);
    t.reading::<Field<Option<Point>>>("mend the declaration", plain(), "v\n1^2\n")
        .set(|r| r.header(header("v^(x^y)")), &field(Some(Point { x: 1, y: 2 })));
    t.reading::<Paired>("in the order `0`, `1`", plain(), "a,b^(1^0)\n1,y^x\n")
        .edit("a,b^(0^1)\n1,x^y\n", &[(1, ("x", "y"))]);
    t.reading::<Paired>("use a `Vec`", plain(), "a,b[~]\n1,x~y~z\n")
        .retype::<Listed>(&[(1, ["x", "y", "z"])]);
    t.reading::<Field<Vec<f64>>>("mend the header", plain(), "v[0],v[2]\n1,2\n")
        .edit("v[0],v[1]\n1,2\n", &field([1.0, 2.0]));

    records! {
        struct Endless(Option<Box<Endless>>);
        struct Chain { next: Option<Box<Chain>>, id: u8 }
    }
    let last = Chain { next: None, id: 2 };
    let chain = [Chain { next: Some(Box::new(last)), id: 1 }];
    let file = "id,next^(id)\n1,2\n";
    t.reading::<Field<Endless>>("put the recursive part in a struct field", plain(), "v\nx\n")
        .gives(shown(serde_csvpp::from_str::<Vec<Chain>>(file)), &chain);
}

fn enums(t: &mut Table) {
    records! {
        enum Shape { Circle(u8), Square(u8) }
        #[serde(tag = "kind")]
        enum Tagged { Circle { radius: u8 } }
    }
    let file = |cell| format!("v^(variant^Circle^Square)\n{cell}\n");
    t.reading::<Field<Shape>>("fill only the part", plain(), file("Circle^1^2"))
        .edit(&file("Circle^1^"), &field(Shape::Circle(1)));
    let file = |cell| format!("k,v^(_value^_list[~])\n1,{cell}\n");
    t.reading::<Field<serde_json::Value>>("fill only one", plain(), file("x^y~z"))
        .edit(&file("x^"), &field(serde_json::Value::from("x")));
    t.reading::<Flat<Option<Tagged>>>("fill the cell", plain(), "kind,radius\n,1\n")
        .never("`Option`")
        .edit("kind,radius\nCircle,1\n", &[Flat { inner: Some(Tagged::Circle { radius: 1 }) }]);
}

fn of<'de, T: Deserialize<'de>>() -> Outcome {
    shown(Header::of::<T>().map(|header| header.to_string()))
}

fn from_types(t: &mut Table) {
    #[serde_with::serde_as]
    #[derive(serde::Serialize, Deserialize)]
    struct Lenient {
        #[serde_as(as = "serde_with::DefaultOnError")]
        at: Vec<u8>,
    }
    let (phrase, records) = ("let a `Writer` work it out", [Lenient { at: vec![1, 2] }]);
    let cause = Header::of::<Lenient>().unwrap_err().to_string();
    assert!(cause.contains("wrapper") && !cause.contains("enum"), "{cause}");
    t.row(phrase, of::<Lenient>())
        .gives(write(WriterBuilder::new(), &records), &"at[~]\n1~2\n")
        .gives(write(WriterBuilder::new().header(header("at[;]")), &records), &"at[;]\n1;2\n");
    t.row(phrase, of::<Flat<Field<u8>>>())
        .gives(write(WriterBuilder::new(), &[Flat { inner: Field { v: 1 } }]), &"v\n1\n");
}

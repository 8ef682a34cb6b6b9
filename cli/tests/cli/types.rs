use std::path::Path;
use std::process::Command;

use crate::support::{ORDERS, run, wide_file};

#[test]
fn the_structs_are_as_a_person_would_write_them() {
    let expected = "\
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub id: i64,
    pub zip: String,
    pub tags: Vec<String>,
    pub geo: Option<Geo>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Geo {
    pub lat: f64,
    pub lon: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    pub sku: String,
    pub qty: i64,
}
";
    assert_eq!(run("types", ORDERS).ok(), expected);
    assert!(!run("types --text", ORDERS).ok().contains("64"));
}

#[test]
fn bad_input_gives_no_structs() {
    run("types", "").fails(1, "empty");
    let run = run("types", "a,b\n1,2\n3\n");
    run.fails(1, "line 3");
    assert_eq!(run.stdout(), "");
}

/// Flags, the builder's calls for them, and a file. In each file the leaves `v1`, `v2` and so on
/// stand once, so that a lost one shows.
const FILES: &[(&str, &str, &str)] = &[
    ("", "", "a,b,c,d,e,f\n1,-1,true,2,18446744073709551615,v1\n,2,,2.5,0,\n"),
    ("", "", "type,self,Self,crate,super,fn,gen,_,r#a,async\nv1,v2,v3,v4,v5,v6,v7,v8,v9,v10\n"),
    ("", "", "First Name,first_name,FirstName,FIRST-NAME,first_name_2\nv1,v2,v3,v4,v5\n"),
    (
        "",
        "",
        "名前,größe,é,e\u{301},µ,μ,1st,2,%,€,😀,x²,İ,ǅ\nv1,v2,v3,v4,v5,v6,v7,v8,v9,v10,v11,v12,v13,v14\n",
    ),
    ("", "", "\"a \"\"b\"\"\",c\\d,\"e\nf\",{g},\u{202e}h,*/\nv1,v2,v3,v4,v5,v6\n"),
    ("", "", "Price (USD),weight[kg],size(cm),speed[%]\nv1,v2,v3,v4%v5\n"),
    (
        "",
        "",
        "record^(a^b),string^(a^b),options[~]^(a^b),self^(a^b),vec^(vec:(a:b)^c),1^(a^b)\nv1^,v2^,v3^,v4^,v5:^,v6^\n",
    ),
    ("--keep-dots", "", "a,b.c,a\nv1,v2,v3\n"),
    ("", "", "a,a[~],s^(x^x)\nv1,v2~v3,v4^v5\n"),
    ("", "", ",a\nv1,v2\n"),
    ("", "", ",a.b,,c\nv1,v2,v3,v4\n"),
    ("", "", "a,b,,\nv1,v2,,\n"),
    (
        "",
        "",
        "g[~]^(item[;]),n[~],m[~]^(key^value),t^(0^1),y^(2024^2023)\nv1;v2~,1~~2,v3^1,v4^v5,v6^v7\n",
    ),
    ("", "", "p^(variant^Card:(n:e)),i[~]^(a^b),o^(x)\nv1^v2:1,~v3^1,\"\"\nv4^,,2\n"),
    (
        "",
        "",
        "v^(_value^_list[;]),a.b^(_value),s(x)^(_value),w^(_fields:(_value))\nv1^,v2,v3,v4\n^v5;v6,,,\n",
    ),
    ("", "", "_list[~]\nv1~v2\n"),
    ("", "", "_value,_list[~]\nv1,\n,v2\n"),
    ("", "", "_fields^(a^b)\nv1^v2\n"),
    ("", "", "a,b[~]^(c^d)\n"),
    ("", "", "a,b,a\nv1,v2,v3\n,v4,v5\n"),
    ("", "", "a,b,,\nv1,v2,,v3\n"),
    ("", "", "s.a,s.b.c,s.t[~],s.type,n\nv1,1,v2~v3,v4,1\n,,,,2\n"),
    ("", "", "i[0].s,i[0].q,i[1].s,i[2].s,t.0,t.1\nv1,1,v2,,1,\n,,,v3,,2\n"),
    ("", "", "g[0][0],g[0][1],g[1][0],l.0[~],l.1[~]\nv1,v2,v3,v4~v5,v6\n"),
    ("", "", "a,a.b,q.1,q.2,No. 1,s.x,S.x\nv1,v2,v3,v4,v5,v6,v7\n"),
    ("", "", "t[~],t[~],s^(a^b),s^(a^b),d.x,d.x\nv1~v2,v3,v4^,v5^,v6,v7\n"),
    ("", "", "v._value,v._list[~],w._value\nv1,,v2\n,v3,v4\n"),
    ("", "", "s.a,s.m^(x^x),s.f^(_value^_list[;])\nv1,v2^v3,v4^\n"),
    ("", "", "eff [-],Age [18-25),tags [~]\nv1,v2,v3~v4\n"),
    ("--flat", ".flat(true)", "area(m^2),a[],b.c,d(\nv1,v2,v3,v4\n"),
    ("--rename a=b", ".rename(\"a\", \"b\")", "a,c\nv1,v2\n"),
    ("--keep-dots", "", "a.b,a.c,t[0]\nv1,v2,v3\n"),
    ("--no-header", ".has_header(false)", "v1,1\nv2,2\n"),
    ("--null NA", ".null_markers([\"NA\"])", "a,b,c[~]\n1,v1,v2\nNA,NA,NA\n"),
    (
        "--decimal-comma --digit-grouping . --bool-words ja,nein",
        ".decimal_comma(true).digit_grouping('.').bool_words(\"ja\", \"nein\")",
        "a;b;c;d\n1.234,5;1.000;Ja;v1\n",
    ),
    (
        "--typed",
        "",
        "a,b,c,d,e,f,g,h,i\n9.50,TRUE,2024-03-05,2024-03-05 10:00:00,2024-03-05T10:00:00+01:00, 1,1E-3,v1,2024-03-05\n\
         .5,false,5 Mar 2024,5 Mar 2024 2:30 PM,,2,NaN,,2024-03-05T10:00:00\n",
    ),
    (
        "--decimal-comma --currency € --date-order day-first",
        ".decimal_comma(true).currency(\"€\").date_order(serde_csvpp::DateOrder::DayFirst)",
        "a;b;c\n9,50 €;5.3.2024;v1\n(1,00);6.3.24;v2\n",
    ),
    ("", "", "m^(_map[;]:(key:value)),n\nv1:v2;v3:v4,-0\n,1\n"),
];

const CHECK: &str = r#"
fn check<T: serde::de::DeserializeOwned + std::fmt::Debug>(builder: ReaderBuilder, file: &str) {
    let shown = format!("{:?}", builder.from_slice::<Vec<T>>(file.as_bytes()));
    let is_there = |leaf: &String| shown.matches(&format!("{leaf:?}")).count() == 1;
    let mut leaves = (1..).map(|n| format!("v{n}")).take_while(|leaf| file.contains(leaf));
    match shown.starts_with("Ok") && leaves.all(|leaf| is_there(&leaf)) {
        true => println!("read"),
        false => println!("{file:?} gave {shown}"),
    }
}
"#;

#[test]
fn the_structs_compile_and_read_the_file_whatever_its_names() {
    let wide = wide_file(300);
    let files: Vec<_> = FILES.iter().copied().chain([("", "", &*wide)]).collect();
    let (mut modules, mut calls) = (String::new(), String::new());
    for (index, (flags, settings, file)) in files.iter().enumerate() {
        modules += &format!("mod m{index} {{\n{}}}\n", run(&format!("types {flags}"), file).ok());
        calls += &format!("check::<m{index}::Record>(ReaderBuilder::new(){settings}, {file:?});\n");
    }
    let program = format!(
        "#![deny(warnings)]\nuse serde_csvpp::ReaderBuilder;\n{modules}{CHECK}fn main() {{\n{calls}}}\n"
    );
    let output = compile_and_run(&program);
    assert!(output == "read\n".repeat(files.len()), "{output}");
}

/// In a crate of its own, with the versions that the workspace has already downloaded.
fn compile_and_run(program: &str) -> String {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("types");
    let manifest = format!(
        "[package]\nname = 'types'\nedition = '2024'\n[workspace]\n[dependencies]\n\
         serde = {{ version = '1', features = ['derive'] }}\nserde_csvpp = {{ path = {library:?} }}\n\
         chrono = {{ version = '0.4', default-features = false, features = ['serde'] }}\n\
         rust_decimal = '1'\n"
    );
    std::fs::create_dir_all(folder.join("src")).unwrap();
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    std::fs::write(folder.join("src/main.rs"), program).unwrap();
    std::fs::copy(library.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--target-dir", "target"]).current_dir(folder);
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

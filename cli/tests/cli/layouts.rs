use crate::support::{ORDERS, folder, read, run, run_in};

#[test]
fn each_layout_reads_back_as_the_original() {
    for (layout, flags, holds) in [
        ("leaf", "", "gift~\"a, b\""),
        ("cell", "", "\"gift~a, b\""),
        ("spreadsheet", "--spreadsheet", "\"\t02101\""),
        ("spread", "", ",geo.lat,geo.lon,"),
        ("spreadsheet-spread", "--spreadsheet", ",geo.lat,geo.lon,"),
    ] {
        let file = run(&format!("convert --layout {layout}"), ORDERS).ok();
        assert!(file.contains(holds), "{file}");
        assert_eq!(run(&format!("convert --to csvpp {flags}"), file).ok(), ORDERS);
    }
}

#[test]
fn a_structure_is_spread_only_if_it_would_come_back() {
    let json = r#"{"a":{"b":{"c":1},"t":["x"]},"y":{"2023":1},"p":{"0":1},"d":{"x.y":1},"k.l":2}"#;
    let file = run("convert --from jsonl --layout spread", json).ok();
    assert!(file.starts_with("a.b.c,\"a.t[;]\",\"y^(_fields:(2023))\","), "{file}");
    assert_eq!(run("convert --to jsonl", file).ok().trim_end(), json);
    assert_eq!(run("convert --layout spread", "n,s^(a^b)\n1,^\n").ok(), "n,s.a,s.b\n1,,\n");
}

#[test]
fn a_column_can_be_kept_text_in_a_spreadsheet() {
    let file = run("convert --layout spreadsheet --as-text v", "v,n\n1.10,1.10\n").ok();
    assert_eq!(file, "\u{feff}v,n\r\n\"\t1.10\",1.10\r\n");
    run("convert --layout spreadsheet --as-text w", "v\n1\n").fails(2, "`w`");
    run("convert --as-text v", "v\n1\n").fails(2, "--layout spreadsheet");
}

#[test]
fn delimiters_and_spellings_are_kept() {
    let file = "n,tags[|],p:(a:b),v^(_value^_list[;]),g[!]^(item[;])\n1.10,a|b,1:2,^x;y,1;2!3\n";
    assert_eq!(run("convert --to csvpp", file).ok(), file);
}

#[test]
fn names_that_only_look_nested_are_kept() {
    let file = "eff [-],\"Age [18-25)\",,\n-0.5,1,,x\n";
    assert_eq!(run("convert --to csvpp", file).ok(), file);
    assert_eq!(run("convert --to csvpp --flat", "a(m^2),b.c\n1,2\n").ok(), "a(m^2),b.c\n1,2\n");
    assert_eq!(run("convert --to csvpp --rename a=c", "a[|],b\n1|2,3\n").ok(), "c[~],b\n1~2,3\n");
}

#[test]
fn the_separator_goes_by_extension_or_flag() {
    let folder = folder(&[("in.csv", b"a;b[|]\n1,5;x|y\n")]);
    run_in(&folder, "convert in.csv out.tsv").ok();
    assert_eq!(read(&folder, "out.tsv"), "a\tb[|]\n1,5\tx|y\n");
    assert_eq!(run_in(&folder, "convert in.csv --to csv").ok(), "a,b[|]\n\"1,5\",x|y\n");
    assert_eq!(run_in(&folder, "convert in.csv --out-separator |").ok(), "a|b[~]\n1,5|x~y\n");
}

#[test]
fn dotted_columns_become_declarations() {
    for (dotted, nested) in [
        (
            "id,ship.city,n,ship.zip\n1,Oslo,2,0150\n2,,3,\n",
            "id,ship^(city^zip),n\n1,Oslo^0150,2\n2,,3\n",
        ),
        ("n,a.b.c,a.b.d,a.t[~]\n0,1,2,x~y\n", "n,a^(b:(c:d)^t[;])\n0,1:2^x;y\n"),
        ("i[0].s,i[0].q,i[1].s,n\nA,1,B,1\nC,2,,2\n", "i[~]^(s^q),n\nA^1~B^,1\nC^2,2\n"),
        ("t.1,t.0,t.2,n\nb,a,,1\nb,,,2\n", "t[~],n\na~b,1\n~b,2\n"),
        ("n,g[0][0],g[0][1],g[1][0]\n0,1,2,3\n", "n,g[~]^(item[;])\n0,1;2~3\n"),
        ("Tag,n,Tag\na,1,b\n", "Tag[~],n\na~b,1\n"),
        ("t[0],t[1]\na,b\n\"\",\n", "\"t[~]\"\na~b\n\"\"\n"),
    ] {
        assert_eq!(run("convert --to csvpp", dotted).ok(), nested);
        assert_eq!(run("convert --to jsonl", dotted).ok(), run("convert --to jsonl", nested).ok());
        assert_eq!(run("convert --to csvpp --keep-dots", dotted).ok(), dotted);
    }
}

#[test]
fn columns_stay_apart_where_gathering_would_lose_something() {
    for header in ["a,a.b", "q.1,q.2", "q.0,q.2", "a.0,a[0]", "a.0,a.b", "No. 1,Approx.", "1.5,.x"]
    {
        let file = format!("{header}\n1,2\n");
        assert_eq!(run("convert --to csvpp", &file).ok(), file);
    }
}

#[test]
fn a_call_that_cannot_be_meant_is_refused() {
    for (arguments, words) in [
        ("", "--to"),
        ("- out.xyz", "--to"),
        ("--to xml", "possible values"),
        ("--from csv --root a --to json", "only for JSON"),
        ("--from json --to parquet --decimal-comma", "have their types"),
        ("--from json --trim", "do not apply"),
        ("--to json --layout cell", "do not apply"),
        ("--to csvpp --decimal-comma", "leaf types"),
        ("--out-separator a", "separator"),
    ] {
        run(&format!("convert {arguments}"), ORDERS).fails(2, words);
    }
}

use crate::support::run;

/// A file, the flag that its error names, that flag's value, and the records that it then gives.
const REMEDIES: &[(&[u8], &str, &str, &str)] = &[
    (b"a,b\n1,2,3,4\n", "--allow-extra-fields", "", r#"{"a":1,"b":2}"#),
    (b"a,b\n1\n", "--allow-missing-fields", "", r#"{"a":1,"b":""}"#),
    (b"a^(x^y)\n1\n", "--allow-missing-fields", "", r#"{"a":{"x":1,"y":""}}"#),
    (b"a\n\"x\"y\n", "--allow-text-after-quote", "", r#"{"a":"xy"}"#),
    (b"a[~]\n\"x~y\"\n", "--quoting cell", "", r#"{"a":["x","y"]}"#),
    (b"\"a[~]\"\n\"x\"~y\n", "--quoting leaf", "", r#"{"a":["x","y"]}"#),
    (b"\xef\xbb\xbfa\r\n'=1\r\n", "--spreadsheet", "", r#"{"a":"=1"}"#),
    (b"\xef\xbb\xbfa\r\n'=1\r\n", "--guards keep", "", r#"{"a":"'=1"}"#),
    (b"a\ncaf\xe9\n", "--encoding", "windows-1252", r#"{"a":"café"}"#),
    (b"a,b\n\"6\\\"\",2\n", "--escape", "\\", r#"{"a":"6\"","b":2}"#),
    (b"a\tb\n\"x\t2\n", "--quoting off", "", r#"{"a":"\"x","b":2}"#),
    (b"a,b\n1, \"x,y\"\n", "--trim", "", r#"{"a":1,"b":"x,y"}"#),
    (b"a,b\n1,2\nTotal\n", "--skip-footer", "1", r#"{"a":1,"b":2}"#),
    (b"a.b,area(m^2)\n1,2\n", "--flat", "", r#"{"a.b":1,"area(m^2)":2}"#),
    (b"a,b(c\n1,2\n", "--flat", "", r#"{"a":1,"b(c":2}"#),
    (b"Title,,\na,b,c\n1,2,3\n", "--skip-lines 1", "", r#"{"a":1,"b":2,"c":3}"#),
    (b"Title\na,b\n1,2\n", "--skip-lines 1", "", r#"{"a":1,"b":2}"#),
    (b"a,b\n1,2\n# note\n", "--comment", "#", r#"{"a":1,"b":2}"#),
];

#[test]
fn a_remedy_names_a_flag_that_works() {
    for (file, flag, value, expected) in REMEDIES {
        for command in ["check", "view", "types", "convert --to jsonl"] {
            run(command, file).fails(1, &format!("`{flag}"));
        }
        let lines = run(&format!("convert --to jsonl {flag} {value}"), file).ok();
        assert_eq!(lines.trim_end(), *expected);
    }
}

#[test]
fn a_limit_names_its_own_flag() {
    for limit in ["record-size", "header-size", "columns", "depth", "components", "items"] {
        let file = "a,b[~]^(c^d)\n1,2^3~4^5\n";
        run(&format!("check --max-{limit} 1"), file).fails(1, &format!("`--max-{limit}`"));
        run(&format!("check --max-{limit} 100"), file).ok();
    }
}

#[test]
fn strict_mode_is_named_as_a_flag() {
    for file in ["a b\n1\n", "a\n5\" disk\n", "", "a\r1\r"] {
        run("check --strict", file).fails(1, "`--strict`");
        run("check", file).ok();
    }
}

#[test]
fn a_bad_setting_is_a_wrong_call() {
    run("types --digit-grouping .", "a\n").fails(2, "--decimal-comma");
    run("types --bool-words x,X", "a\n").fails(2, "--bool-words");
    run("check --encoding klingon", "a\n").fails(2, "windows-1252");
    run("check --header a[~]~(x~y)", "a\n").fails(2, "delimiter");
    run("view --rename b=c", "a\n").fails(2, "no column `b`");
    run("check --escape x --quoting off", "a\n").fails(2, "escape");
    run("check --quote ,", "a,b\n").fails(2, "quote");
}

#[test]
fn each_other_flag_has_its_effect() {
    for (flags, file, expected) in [
        ("--separator :", "a:b\n1:2\n", r#"{"a":1,"b":2}"#),
        ("--separator tab", "a,b\tc\n1\t2\n", r#"{"a,b":1,"c":2}"#),
        ("--quote '", "a\n'x,y'\n", r#"{"a":"x,y"}"#),
        ("--guards remove", "a\n'=1\n", r#"{"a":"=1"}"#),
        ("--header g[,]", "g,n\n\"a, b\",1\n", r#"{"g":["a","b"],"n":1}"#),
        ("--no-header", "1,x\n", r#"{"0":1,"1":"x"}"#),
        ("--no-header --header a,b[|]", "1,x|y\n", r#"{"a":1,"b":["x","y"]}"#),
        ("--keep-empty-lines --allow-missing-fields", "a,b\n\n", r#"{"a":"","b":""}"#),
        ("--skip-records 1", "a\nkg\n1\n", r#"{"a":1}"#),
        ("--rename a=b --rename b=a", "a,b[~]\n1,2\n", r#"{"b":1,"a":[2]}"#),
        (
            "",
            "eff [-],Age [18-25),t[~]\n-0.5,1,x\n",
            r#"{"eff [-]":-0.5,"Age [18-25)":1,"t":["x"]}"#,
        ),
        ("", "a,b[~],,,\n1,x,,y,\n", r#"{"a":1,"b":["x"],"column_4":"y"}"#),
        ("--trim", "a ,b\n 1 ,x \n", r#"{"a":1,"b":"x"}"#),
        ("--null NA --null -", "a,b,c\nNA,-,\"NA\"\n", r#"{"a":null,"b":null,"c":"NA"}"#),
        ("--decimal-comma", "a;b\n1,5;1.5\n", r#"{"a":1.5,"b":"1.5"}"#),
        ("--digit-grouping ,", "a;b\n1,234;12,5\n", r#"{"a":1234,"b":"12,5"}"#),
        ("--bool-words yes,no", "a,b\nYes,no\n", r#"{"a":true,"b":false}"#),
    ] {
        let lines = run(&format!("convert --to jsonl {flags}"), file).ok();
        assert_eq!(lines.trim_end(), expected, "{flags}");
    }
}

use serde_csvpp::{Reader, Value, WriterBuilder};
use serde_test::{Token, assert_de_tokens, assert_ser_tokens};

fn structure(parts: &[(&str, Value)]) -> Value {
    Value::Structure(parts.iter().map(|(name, value)| (name.to_string(), value.clone())).collect())
}

#[test]
fn a_value_is_objects_lists_and_strings_to_serde() {
    let value =
        structure(&[("tags", Value::List(vec![Value::Text("7".into())])), ("geo", Value::Null)]);
    let tokens = |item| {
        let (list, map) = (Token::Seq { len: Some(1) }, Token::Map { len: None });
        [
            map,
            Token::Str("tags"),
            list,
            item,
            Token::SeqEnd,
            Token::Str("geo"),
            Token::None,
            Token::MapEnd,
        ]
    };
    assert_ser_tokens(&value, &tokens(Token::Str("7")));
    assert_de_tokens(&value, &tokens(Token::U8(7)));
}

#[test]
fn writing_with_the_same_header_gives_the_same_text() {
    for text in [
        "id,a,a\n007,1,2\n\"\",,\n",
        "g^(x),l[~]^(y)\n\"\",\"\"~\n,\"\"\n\"\"\"a^b\"\"\",c\n",
        "m[~]^(key^value),n[~]^(item[;]),p^(0^1),e^(variant^A)\nk^v,1;2~,1^2,A^5\n",
        "c^(_value^_list[;])\n1^\n^2;3\n",
        "only\n\"\"\n\" \"\n\"#\"\n",
    ] {
        let mut reader = Reader::new(text.as_bytes());
        let values: Vec<Value> = reader.deserialize().collect::<Result<_, _>>().unwrap();
        let header = reader.header().unwrap().unwrap().clone();
        let written = WriterBuilder::new().header(header).to_vec(&values).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), text);
    }
}

#[test]
fn bare_separators_are_a_record_and_a_blank_line_is_not() {
    assert_eq!(serde_csvpp::from_str::<Vec<Value>>("a,b\n,\n\n").unwrap().len(), 1);
    assert_eq!(serde_csvpp::from_str::<Vec<Value>>("a\n\n1\n\n").unwrap().len(), 1);
}

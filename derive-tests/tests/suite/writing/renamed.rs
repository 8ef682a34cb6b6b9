//! Fields that are written under one name and read under another too.

use serde_csvpp::{Header, WriterBuilder};

use super::written;
use crate::common::{read, records};

records! {
    struct Account {
        #[serde(rename(serialize = "new", deserialize = "old"), alias = "new")]
        key: u32,
        #[serde(rename(serialize = "holder", deserialize = "owner"), alias = "holder")]
        owner: Option<Person>,
        others: Vec<Person>,
    }
    struct Person {
        #[serde(rename(serialize = "surname", deserialize = "name"), alias = "surname")]
        name: String,
        age: u8,
    }
}

/// The first shows no person.
fn accounts() -> [Account; 2] {
    let person = |name: &str| Person { name: name.into(), age: 3 };
    [
        Account { key: 1, owner: None, others: vec![] },
        Account { key: 2, owner: Some(person("a")), others: vec![person("b"), person("c")] },
    ]
}

#[test]
fn they_read_back_under_the_header_of_their_type() {
    let accounts = accounts();
    let given = WriterBuilder::new().header(Header::of::<Account>().unwrap());
    for (builder, header) in [
        (
            WriterBuilder::new().for_type::<Account>(),
            "new,holder^(name^age),others[~]^(name^age)\n",
        ),
        (
            WriterBuilder::new().for_type::<Account>().spread(true),
            "new,holder.name,holder.age,others[~]",
        ),
        (given.clone().spread(true), "old,owner.name,owner.age,others[~]"),
        (given, "old,owner^(name^age),others[~]^(name^age)\n"),
    ] {
        let text =
            written(&builder, |writer| accounts.iter().try_for_each(|it| writer.serialize(it)));
        assert!(text.starts_with(header), "{text}");
        assert_eq!(read::<Account>(&text), accounts);
        assert_eq!(builder.to_vec(&accounts).unwrap(), text.as_bytes());
    }
}

#[test]
fn they_are_appended_under_their_old_names() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "old,owner^(name^age),others[~]^(surname^age)\n").unwrap();
    let mut writer = WriterBuilder::new().for_type::<Account>().append_to_path(&file).unwrap();
    accounts().iter().for_each(|account| writer.serialize(account).unwrap());
    writer.finish().unwrap();
    assert_eq!(read::<Account>(&std::fs::read_to_string(&file).unwrap()), accounts());
}

#[test]
fn a_first_record_that_widens_the_header_is_not_written_short() {
    use std::cell::RefCell;

    fn drain<S: serde::Serializer>(items: &RefCell<Vec<u8>>, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(items.take())
    }
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Queue {
        #[serde(serialize_with = "drain")]
        items: RefCell<Vec<u8>>,
        #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
        total: Option<u8>,
    }
    let write = |total| {
        let mut writer = serde_csvpp::Writer::for_type::<Queue>(Vec::new())?;
        writer.serialize(&Queue { items: RefCell::new(vec![1, 2]), total })?;
        writer.finish()
    };
    assert_eq!(write(Some(3)).unwrap(), b"items[~],total\n1~2,3\n");
    assert_eq!(write(None).unwrap(), b"items[~]\n1~2\n");
    // What the thread has written before makes no difference.
    assert_eq!(write(Some(3)).unwrap(), b"items[~],total\n1~2,3\n");
}

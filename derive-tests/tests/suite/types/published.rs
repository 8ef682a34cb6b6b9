//! Published types that lean on `flatten`, tagged enums and visitors of their own.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use crate::common::{read, records, round_trip};

/// The items of a JSON array, as values of `T`, have to read back equal.
#[track_caller]
fn round_trip_of<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
    items: serde_json::Value,
) {
    round_trip(&serde_json::from_str::<Vec<T>>(&items.to_string()).unwrap());
}

#[test]
fn openapi() {
    use openapiv3::{Parameter, ReferenceOr, Response, Schema, SecurityScheme, Server};
    let ReferenceOr::Item(response) = read::<ReferenceOr<Response>>("description\nok\n").remove(0)
    else {
        panic!()
    };
    assert_eq!(response.description, "ok");
    round_trip_of::<ReferenceOr<Response>>(json!([
        {"description": "200"},
        {"$ref": "#/components/responses/NotFound"},
        {"description": "a pet", "x-rate": 5, "content": {"application/json": {"schema": {"$ref": "#/Pet"}}}},
    ]));
    round_trip_of::<Server>(
        json!([{"url": "https://example.com", "variables": {"port": {"default": "8080", "enum": ["80", "8080"]}}}]),
    );
    round_trip_of::<SecurityScheme>(
        json!([{"type": "apiKey", "in": "header", "name": "1"}, {"type": "http", "scheme": "bearer"}]),
    );
    round_trip_of::<Parameter>(json!([
        {"in": "query", "name": "7", "required": true, "schema": {"type": "integer", "minimum": 1}},
        {"in": "path", "name": "id", "schema": {"$ref": "#/Id"}},
    ]));
    round_trip_of::<Schema>(json!([
        {"type": "string", "title": "5", "pattern": "1", "maxLength": 5},
        {"type": "array", "items": {"type": "boolean"}},
        {"type": "object", "required": ["1"], "properties": {"1": {"type": "number"}}},
    ]));
}

#[test]
fn geojson_features_of_which_only_some_have_an_id() {
    let point = json!({"type": "Point", "coordinates": [10.75, 59.91]});
    let line = json!({"type": "LineString", "coordinates": [[1.0, 2.0], [3.5, 4.0]]});
    round_trip_of::<geojson::Feature>(json!([
        {"type": "Feature", "geometry": point, "properties": {"name": "Oslo"}},
        {"type": "Feature", "id": "a7", "geometry": point, "properties": {"name": "Bergen"}},
        {"type": "Feature", "id": "7", "geometry": line, "properties": {"name": "Road"}},
        {"type": "Feature", "geometry": null, "properties": null},
    ]));
}

#[test]
fn cargo_metadata_of_this_workspace() {
    let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec().unwrap();
    let mut packages = metadata.packages;
    packages.iter_mut().for_each(|package| package.metadata = serde_json::Value::Null);
    // An empty list in an `Option` has no text.
    packages.iter_mut().for_each(|package| package.publish = None);
    assert!(packages.len() > 2);
    round_trip(&packages);
}

#[test]
fn cargo_messages() {
    let target = json!({"name": "1", "kind": ["lib"], "crate_types": ["lib"], "src_path": "src/lib.rs", "edition": "2021"});
    round_trip_of::<cargo_metadata::Message>(json!([
        {"reason": "build-finished", "success": true},
        {"reason": "build-script-executed", "package_id": "a 1.0", "linked_libs": ["z"], "linked_paths": [], "cfgs": ["7"], "env": [["A", "1"]], "out_dir": "out"},
        {"reason": "compiler-message", "package_id": "a", "target": target, "message": {"message": "42", "level": "warning", "spans": [], "children": []}},
    ]));
}

#[test]
fn lsp_types() {
    use lsp_types::{
        CompletionItem, Diagnostic, Hover, InitializeResult, WorkDoneProgress, WorkspaceEdit,
    };
    let range = json!({"start": {"line": 1, "character": 0}, "end": {"line": 1, "character": 5}});
    round_trip_of::<Diagnostic>(json!([
        {"range": range, "severity": 1, "code": "E0308", "message": "7", "tags": [1]},
        {"range": range, "code": 12, "message": "", "relatedInformation": [{"location": {"uri": "file:///a.rs", "range": range}, "message": "1"}]},
    ]));
    round_trip_of::<CompletionItem>(json!([
        {"label": "1", "kind": 3, "documentation": "text", "textEdit": {"range": range, "newText": "007"}},
        {"label": "b", "documentation": {"kind": "markdown", "value": "5"}, "textEdit": {"insert": range, "replace": range, "newText": "true"}},
    ]));
    round_trip_of::<Hover>(
        json!([{"contents": "1"}, {"contents": {"language": "rust", "value": "2"}, "range": range}]),
    );
    round_trip_of::<WorkDoneProgress>(
        json!([{"kind": "begin", "title": "1", "percentage": 0}, {"kind": "end", "message": "2"}]),
    );
    round_trip_of::<WorkspaceEdit>(
        json!([{"changes": {"file:///a.rs": [{"range": range, "newText": "1"}]}}]),
    );
    round_trip_of::<InitializeResult>(json!([
        {"capabilities": {"textDocumentSync": 1, "hoverProvider": true, "completionProvider": {"triggerCharacters": [".", "1"]}}},
        {"capabilities": {"textDocumentSync": {"openClose": true, "save": {"includeText": false}}, "renameProvider": {"prepareProvider": true}}},
    ]));
}

#[test]
fn a_prefixed_option_that_is_none_in_one_row() {
    serde_with::with_prefix!(home "home_");
    serde_with::with_prefix!(work "work_");
    records! {
        struct Address { zip: String, floor: u8, note: Option<String> }
        struct Person {
            id: u8,
            #[serde(flatten, with = "home")] home: Address,
            #[serde(flatten, with = "work")] work: Option<Address>,
        }
    }
    let address = |zip: &str| Address { zip: zip.into(), floor: 2, note: Some("1".into()) };
    round_trip(&[Some(address("007")), None, Some(address(""))].map(|work| Person {
        id: 1,
        home: address("90210"),
        work,
    }));
    let error = crate::common::read_error::<Person>(
        "id,home_zip,home_floor,work_zip,work_floor\n1,1,1,1,x\n",
    );
    assert_eq!(error.path(), Some("work_floor"));
}

#[test]
fn a_key_value_map_with_a_key_of_digits() {
    records! { struct Sensor { #[serde(rename = "$key$")] name: String, reading: u32, unit: String } }
    #[serde_with::serde_as]
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Station {
        #[serde_as(as = "serde_with::KeyValueMap<_>")]
        sensors: Vec<Sensor>,
    }
    let sensor = |name: &str| Sensor { name: name.into(), reading: 7, unit: "1".into() };
    round_trip(&[Station { sensors: vec![sensor("7"), sensor("true"), sensor("a")] }]);
}

#[test]
fn a_raw_value_is_read_from_a_cell_and_from_an_old_file() {
    #[derive(Deserialize)]
    struct Event {
        body: Box<RawValue>,
    }
    let old = "body^($serde_json::private::RawValue)\n\"[1,2]\"\n";
    assert_eq!(serde_csvpp::from_str::<Vec<Event>>(old).unwrap()[0].body.get(), "[1,2]");
    assert_eq!(
        serde_csvpp::from_str::<Vec<Event>>("id,body\n1,[7]\n").unwrap()[0].body.get(),
        "[7]"
    );
}

#[test]
fn a_value_type_from_another_crate_keeps_the_other_columns() {
    use serde_value::Value;
    records! { struct Row { id: u8, #[serde(flatten)] rest: BTreeMap<String, Value> } }
    let rest = read::<Row>("id,n,zip,tags[~]\n1,7,007,a~b\n").remove(0).rest;
    let tags = Value::Seq(vec![Value::String("a".into()), Value::String("b".into())]);
    assert_eq!(
        (&rest["n"], &rest["zip"], &rest["tags"]),
        (&Value::U64(7), &Value::String("007".into()), &tags)
    );
}

//! Definitions on disk.

use std::fs;

use mannerly::definition::{LoadError, Loader};
use mannerly::{Form, Locale};
use serde_json::json;

use crate::{issues, value};

/// Writes the files to a new folder, and loads the first.
fn load(files: &[(&str, &[u8])]) -> Result<Form, LoadError> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("words")).unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    Loader::new().load(folder.path().join(files[0].0))?.build()
}

#[test]
fn the_sample_works() {
    let form = Loader::new().load("examples/forms/signup.yaml").unwrap().build().unwrap();
    let password = "analytical engine";
    let ada = json!({ "username": " Ada", "email": "a@example.org", "password": password, "confirm": password, "terms": true });
    assert_eq!(value(&form, ada)["username"], "ada");
    assert_eq!(
        issues(&form, json!({ "username": "1", "email": "a@example.org", "password": password, "kind": "company" })),
        "username regexp, username length_at_least, confirm all_equal, vat required, terms checked"
    );
}

#[test]
fn the_name_is_the_files_stem_unless_one_is_given() {
    assert_eq!(load(&[("order.v2.yml", b"version: 1\nfields: {}")]).unwrap().name(), "order.v2");
    assert_eq!(load(&[("order.yaml", b"version: 1\nname: cart\nfields: {}")]).unwrap().name(), "cart");
}

#[test]
fn json_is_read_under_any_name_and_is_strict_under_its_own() {
    let json = b"{\t\"version\": 1, \"fields\": {\"a\": {\"default\": \"\\ud83d\\ude80\"}}}";
    for name in ["form.json", "FORM.JSON", "form.yaml", "form"] {
        assert_eq!(value(&load(&[(name, json)]).unwrap(), json!({})), json!({ "a": "🚀" }), "{name}");
    }
    let error = load(&[("FORM.JSON", b"{\"version\": 1,\n fields: {}}")]).unwrap_err();
    assert!(error.cause().starts_with("not valid JSON") && error.line() == Some(2), "{error}");
}

#[test]
fn utf16_is_read_and_other_encodings_are_refused_with_advice() {
    let text = "\u{FEFF}version: 1\r\nfields:\r\n  a: { default: é }\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(value(&load(&[("form.yaml", bytes)]).unwrap(), json!({})), json!({ "a": "é" }));
    }
    assert!(load(&[("form.yaml", b"version: 1\ntitle: caf\xE9")]).unwrap_err().cause().ends_with("as UTF-8"));
}

#[test]
fn every_error_names_the_file() {
    for text in [&b"a: ["[..], b"version: 1\nfeilds: {}", b"version: 1\nfields: { a: { default: 1 } }"] {
        let error = load(&[("form.yaml", text)]).unwrap_err();
        assert!(
            error.file().unwrap().ends_with("form.yaml") && error.to_string().contains("form.yaml, line "),
            "{error}"
        );
    }
    assert!(Loader::new().load("no/such.yaml").unwrap_err().to_string().starts_with("no/such.yaml: "));
}

#[test]
fn a_catalogs_file_is_found_beside_the_definition() {
    let definition = ("form.yaml", &b"version: 1\nfields: {}\nmessages: { de: { file: words/de.ftl } }"[..]);
    let form = load(&[definition, ("words/de.ftl", "\u{FEFF}hello = Grüezi\r\n".as_bytes())]).unwrap();
    assert_eq!(form.messages().text("hello", &"de-CH".parse().unwrap()), "Grüezi");
    assert_eq!(form.messages().text("hello", &Locale::default()), "hello");

    let missing = load(&[definition]).unwrap_err();
    assert!(missing.place() == "messages.de.file" && missing.cause().contains("de.ftl: "), "{missing}");
    let broken = load(&[definition, ("words/de.ftl", b"a = A\n\n= B")]).unwrap_err();
    assert!(broken.cause().contains("de.ftl: line 3"), "{broken}");
}

#[test]
fn every_definition_in_the_reference_loads() {
    let page = fs::read_to_string("docs/definitions.md").unwrap().replace("\r\n", "\n");
    let blocks: Vec<&str> = page.split("```yaml\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(blocks.len() > 5);
    for block in blocks {
        Loader::new().parse(block).and_then(|read| read.build()).unwrap_or_else(|error| panic!("{error}\nin {block}"));
    }
}

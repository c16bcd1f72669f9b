use crate::Folder;

#[test]
fn the_printed_definition_checks_records() {
    let schema = r#"{ "properties": { "age": { "type": "integer", "minimum": 18 } } }"#;
    let folder = Folder::new("").with("schema.json", schema);
    let imported = folder.run("import schema.json");
    assert_eq!((imported.code, &*imported.err), (0, ""));
    let checked = folder.with("form.yaml", imported.out).feed("check form.yaml -", r#"{ "age": 17 }"#);
    assert!(checked.code == 1 && checked.out.contains("age: Must be at least 18"), "{checked:?}");
}

#[test]
fn a_refusal_gives_the_file_and_the_line_and_prints_nothing() {
    let folder = Folder::new("").with("schema.json", "{\n\"$ref\": \"other.json\" }");
    let refused = folder.run("import schema.json");
    refused.assert_refused("schema.json, line 2, column 9: $ref: `other.json` is outside the schema");
    assert_eq!(refused.out, "");
    folder.run("import gone.json").assert_refused("gone.json");
}

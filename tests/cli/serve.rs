use std::io::{BufRead, BufReader};
use std::process::Child;

use super::{FORM, Folder};

struct Serving {
    child: Child,
    urls: Vec<String>,
}

impl Serving {
    fn start(folder: &Folder, arguments: &str, forms: usize) -> Self {
        let mut child = folder.command(&format!("serve --listen 127.0.0.1:0 {arguments}")).spawn().unwrap();
        let urls = BufReader::new(child.stdout.take().unwrap()).lines().take(forms).map(Result::unwrap).collect();
        Self { child, urls }
    }

    async fn post(&self, form: usize, name: &str) -> (u16, String) {
        let client = reqwest::Client::builder().no_proxy().build().unwrap();
        let response = client.post(&self.urls[form]).form(&[("name", name)]).send().await.unwrap();
        (response.status().as_u16(), response.text().await.unwrap())
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}

fn read(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.0.path().join(name)).unwrap()
}

#[tokio::test]
async fn each_form_of_a_folder_gets_a_url_and_can_have_a_file_of_its_own() {
    let folder = Folder::new(FORM).with("other.yml", format!("{FORM}name: \"{{für}} *dich\"")).with("notes.txt", "?");
    let serving = Serving::start(&folder, ". --out {form}.jsonl", 2);
    let names: Vec<_> = serving.urls.iter().map(|url| url.rsplit('/').next().unwrap()).collect();
    assert_eq!(names, ["%7Bf%C3%BCr%7D%20%2Adich", "form"]);
    assert_eq!((serving.post(0, "Ada").await.0, serving.post(1, "Bob").await.0), (200, 200));
    assert_eq!(read(&folder, &format!("{}.jsonl", names[0])), "{\"name\":\"Ada\"}\n");
    assert_eq!(read(&folder, "form.jsonl"), "{\"name\":\"Bob\"}\n");
}

#[tokio::test]
async fn submissions_are_whole_lines_after_whatever_the_file_held() {
    let folder = Folder::new(FORM).with("out.jsonl", "{\"half");
    let serving = Serving::start(&folder, "form.yaml --out out.jsonl", 1);
    let name = "a".repeat(50_000);
    futures::future::join_all((0..8).map(|_| serving.post(0, &name))).await;
    assert_eq!(serving.post(0, "").await.0, 422);
    assert_eq!(read(&folder, "out.jsonl"), format!("{{\"half\n{}", format!("{{\"name\":\"{name}\"}}\n").repeat(8)));
}

#[tokio::test]
async fn a_write_that_fails_is_no_success_and_the_input_is_kept() {
    let folder = Folder::new(FORM);
    let serving = Serving::start(&folder, "form.yaml --out out.jsonl", 1);
    let out = folder.0.path().join("out.jsonl");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&out.metadata().unwrap()) & 0o777, 0o600);
    std::fs::remove_file(&out).unwrap();
    std::fs::create_dir(&out).unwrap();
    let (status, page) = serving.post(0, "Ada").await;
    assert!(status == 422 && page.contains("Try again") && page.contains(r#"value="Ada""#), "{page}");

    std::fs::remove_dir(&out).unwrap();
    assert_eq!(serving.post(0, "Ada").await.0, 200);
    assert_eq!(read(&folder, "out.jsonl"), "{\"name\":\"Ada\"}\n");
}

#[test]
fn a_bad_call_is_refused_before_anything_is_served() {
    let folder =
        Folder::new(FORM).with("twin.yaml", format!("{FORM}name: form")).with("bad.yaml", "version: 1\nfeilds: {}");
    let folder = folder.with("list.yaml", "version: 1\ntype: list\nitems: {}");
    let folder = folder.with("map.yaml", "version: 1\ntype: map\nvalues: {}");
    std::fs::create_dir(folder.0.path().join("empty")).unwrap();
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    for (arguments, words) in [
        ("form.yaml twin.yaml", "another form is named `form`"),
        ("bad.yaml", "feilds"),
        ("list.yaml", "list.yaml: a page needs `fields`"),
        ("map.yaml", "map.yaml: a page needs `fields`"),
        ("empty", "has no .yaml"),
        ("form.yaml --out nowhere/out.jsonl", "nowhere/out.jsonl"),
    ] {
        folder.run(&format!("serve --listen 127.0.0.1:0 {arguments}")).assert_refused(words);
    }
    folder.run(&format!("serve form.yaml --listen {}", taken.local_addr().unwrap())).assert_refused("cannot listen on");
}

#[test]
fn a_form_with_a_file_field_needs_a_place_for_its_files() {
    let folder = Folder::new("version: 1\nfields: { cv: { type: file } }");
    let output = folder.command("serve form.yaml --listen 127.0.0.1:0").output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && error.contains("`cv`; use --files DIR"), "{error}");
}

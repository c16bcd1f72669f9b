//! What a file is, by its first bytes. Its name only tells apart the formats that those cannot.

use crate::expr::is_invisible;

/// Enough for the first entries of an office document's archive.
pub(super) const HEAD_BYTES: usize = 64 << 10;

const LONGEST_NAME: usize = 255;

/// Formats whose mark is a few letters, with which a text may start too: `BMI,age`.
const WEAKLY_MARKED: [&str; 7] = ["bmp", "exe", "dll", "mp3", "bz2", "swf", "lz"];

const TEXTS: [&str; 8] = ["csv", "tsv", "md", "json", "xml", "svg", "ics", "vcf"];
const ARCHIVES: [&str; 7] = ["docx", "xlsx", "pptx", "odt", "ods", "odp", "epub"];
const OLD_OFFICE: [&str; 4] = ["doc", "xls", "ppt", "msg"];

/// The media types that the content may be said to have, the most telling first.
pub(super) fn media_types(head: &[u8], name: &str) -> Vec<&'static str> {
    let is_text = is_text(head);
    let marked = infer::get(head).filter(|found| !is_text || !WEAKLY_MARKED.contains(&found.extension()));
    let by_name: &[&str] = match marked.map(|found| found.extension()) {
        None if is_text => &TEXTS,
        Some("html") => &["md"],
        Some("xml") => &["svg"],
        Some("zip") => &ARCHIVES,
        Some("doc" | "xls" | "ppt" | "msi") => &OLD_OFFICE,
        _ => &[],
    };
    let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase());
    let named = extension.filter(|extension| by_name.contains(&extension.as_str()));
    let mut types: Vec<&str> = named.iter().flat_map(|extension| mime_guess::from_ext(extension).iter_raw()).collect();
    match marked {
        // Some formats go by several types.
        Some(found) => {
            types.extend([found.mime_type()].into_iter().chain(mime_guess::from_ext(found.extension()).iter_raw()))
        }
        None if is_text => types.push("text/plain"),
        None => types.push("application/octet-stream"),
    }
    types
}

/// In any encoding: a byte-order mark of UTF-16, or no control characters but those that texts have.
fn is_text(head: &[u8]) -> bool {
    let is_binary = |byte: &u8| *byte < b' ' && !b"\t\n\x0C\r\x1B".contains(byte);
    head.starts_with(b"\xFF\xFE") || head.starts_with(b"\xFE\xFF") || !head.iter().any(is_binary)
}

/// The name without its folders, and without what could hide or reorder a part of it.
pub(super) fn clean_name(sent: &str) -> String {
    let last = sent.rsplit(['/', '\\']).next().unwrap_or_default();
    let is_joiner = |letter: char| matches!(letter, '\u{200C}' | '\u{200D}' | '\u{FE0F}');
    let visible: String =
        last.chars().filter(|letter| !letter.is_control() && (!is_invisible(*letter) || is_joiner(*letter))).collect();
    let name = visible.trim();
    if name.trim_matches('.').is_empty() {
        return "file".into();
    }
    if name.len() <= LONGEST_NAME {
        return name.into();
    }
    let extension =
        name.rfind('.').map(|dot| &name[dot..]).filter(|extension| extension.len() <= 16).unwrap_or_default();
    format!("{}{extension}", &name[..name.floor_char_boundary(LONGEST_NAME - extension.len())])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_content_decides_and_the_name_only_refines() {
        assert_eq!(media_types(b"%PDF-1.7\n", "photo.png")[0], "application/pdf");
        assert_eq!(media_types(b"just words", "cv.pdf"), ["text/plain"]);
        assert_eq!(media_types(b"BMI,age\n22,31\n", "People.CSV"), ["text/csv", "text/plain"]);
        assert_eq!(media_types(b"<html><script>", "page.csv")[0], "text/html");
        assert_eq!(media_types(b"\0\x01\x02", "table.csv"), ["application/octet-stream"]);
    }

    #[test]
    fn a_name_is_never_a_path() {
        let cases = [
            ("../../etc/passwd", "passwd"),
            (r"C:\me\cv.pdf", "cv.pdf"),
            ("..", "file"),
            ("a\r\n\u{202E}fdp.exe", "afdp.exe"),
        ];
        for (sent, clean) in cases {
            assert_eq!(clean_name(sent), clean);
        }
        let long = clean_name(&format!("{}.pdf", "é".repeat(300)));
        assert!(long.len() <= LONGEST_NAME && long.ends_with("é.pdf"), "{long}");
    }
}

//! What a file field takes, and the id that stands for an upload.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::message::Issue;
use crate::value::{Text, Value};

#[derive(Clone, Debug, Default)]
pub(crate) struct FileRules {
    /// Media types in lower case, each whole or as `image/*`. With none, any is taken.
    pub(crate) accept: Vec<Text>,
    pub(crate) max_bytes: Option<u64>,
}

/// An id is `RANDOM-SCOPE-ABOUT`. It spells out all that a field's value says of the file, so that the value follows
/// from the id alone. Whether the id is true is for the store to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FileId {
    /// 32 hexadecimal digits, which name the content in the store.
    pub(crate) random: String,
    /// 16 hexadecimal digits of a hash of the scope, by which its files are counted.
    pub(crate) scope: String,
    pub(crate) size: u64,
    pub(crate) media_type: String,
    pub(crate) name: String,
}

impl FileRules {
    const DEFAULT_MAX_BYTES: u64 = 10 << 20;

    pub(crate) fn max_bytes(&self) -> u64 {
        self.max_bytes.unwrap_or(Self::DEFAULT_MAX_BYTES)
    }

    pub(crate) fn accepts(&self, media_type: &str) -> bool {
        // SVG can hold a script, so it is an image only where it is named.
        let is_in_family = |pattern: &str| {
            pattern.strip_suffix('*').is_some_and(|family| media_type.starts_with(family))
                && media_type != "image/svg+xml"
        };
        self.accept.is_empty() || self.accept.iter().any(|pattern| **pattern == *media_type || is_in_family(pattern))
    }

    /// The issue of a file that is past `max_bytes`.
    pub(crate) fn too_large(&self) -> Issue {
        let (size, unit) = size_for_people(self.max_bytes());
        Issue::new("file").with_variant("size").with_param("size", size).with_param("unit", unit)
    }

    /// The issue of a file whose content is not of a type in `accept`.
    pub(crate) fn wrong_type(&self) -> Issue {
        Issue::new("file").with_variant("type").with_param("expected", self.names_of_types())
    }

    pub(crate) fn names_of_types(&self) -> Vec<String> {
        let mut names: Vec<String> = self.accept.iter().map(|media_type| name_for_people(media_type)).collect();
        names.dedup();
        names
    }

    /// The value for an id that a client has sent. The rules may have changed since its upload.
    pub(crate) fn value_of(&self, id: &str) -> Result<Value, Issue> {
        let file = FileId::parse(id).ok_or_else(|| Issue::new("file"))?;
        if file.size > self.max_bytes() {
            return Err(self.too_large());
        }
        if self.accepts(&file.media_type) { Ok(file.to_value()) } else { Err(self.wrong_type()) }
    }
}

/// Rounded down to a tenth of its unit, so that a file of the size that a limit shows is taken.
pub(crate) fn size_for_people(bytes: u64) -> (Value, &'static str) {
    let (unit, bits) =
        [("GB", 30), ("MB", 20), ("KB", 10)].into_iter().find(|(_, bits)| bytes >> bits > 0).unwrap_or(("B", 0));
    let tenths = (u128::from(bytes) * 10) >> bits;
    (if tenths % 10 == 0 { Value::from((tenths / 10) as u64) } else { Value::from(tenths as f64 / 10.0) }, unit)
}

fn name_for_people(media_type: &str) -> String {
    let (family, subtype) = media_type.split_once('/').unwrap_or((media_type, "*"));
    let name = match subtype {
        "*" => return family.to_owned(),
        "plain" => "txt",
        "msword" => "doc",
        "vnd.ms-excel" => "xls",
        "svg+xml" => "svg",
        office if office.ends_with("wordprocessingml.document") => "docx",
        office if office.ends_with("spreadsheetml.sheet") => "xlsx",
        office if office.ends_with("presentationml.presentation") => "pptx",
        office if office.ends_with("opendocument.text") => "odt",
        office if office.ends_with("opendocument.spreadsheet") => "ods",
        other => other.trim_start_matches("x-"),
    };
    name.to_uppercase()
}

impl FileId {
    const LONGEST: usize = 1000;

    /// `None` unless the text is just what [`Self::spelt`] would write.
    pub(crate) fn parse(id: &str) -> Option<Self> {
        let (random, rest) = Some(id).filter(|id| id.len() <= Self::LONGEST)?.split_once('-')?;
        let (scope, about) = rest.split_once('-')?;
        let is_hex = |text: &str, digits| text.len() == digits && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let about = String::from_utf8(URL_SAFE_NO_PAD.decode(about).ok()?).ok()?;
        let (size, rest) = about.split_once(' ')?;
        let (media_type, name) = rest.split_once(' ')?;
        let file = Self {
            random: random.into(),
            scope: scope.into(),
            size: size.parse().ok()?,
            media_type: media_type.into(),
            name: name.into(),
        };
        (is_hex(random, 32) && is_hex(scope, 16) && file.spelt() == id).then_some(file)
    }

    pub(crate) fn spelt(&self) -> String {
        let Self { random, scope, size, media_type, name } = self;
        format!("{random}-{scope}-{}", URL_SAFE_NO_PAD.encode(format!("{size} {media_type} {name}")))
    }

    pub(crate) fn to_value(&self) -> Value {
        let entries: [(&str, Value); 4] = [
            ("id", self.spelt().into()),
            ("name", self.name.as_str().into()),
            ("size", self.size.into()),
            ("type", self.media_type.as_str().into()),
        ];
        Value::Map(entries.into_iter().collect())
    }
}

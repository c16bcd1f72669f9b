use std::fmt;
use std::sync::Arc;

use crate::error::guarded;
use crate::value::{Kind, Number, Value};

/// Converts between what one kind of client sends and the form's own values.
///
/// A codec needs an example of each direction. They are tried when the form is built.
///
/// ```
/// use mannerly::Codec;
///
/// let switch = Codec::table([("ON", true), ("OFF", false)]).decodes("ON", true).encodes(false, "OFF");
/// let share = Codec::number(100, "", "%").decodes("50%", 0.5).encodes(0.25, "25%");
/// ```
#[derive(Clone)]
pub struct Codec {
    decode: Arc<Decode>,
    encode: Arc<Encode>,
    decoded: Vec<(Value, Value)>,
    encoded: Vec<(Value, Value)>,
}

type Decode = dyn Fn(&Value, &Value) -> Option<Value> + Send + Sync;
type Encode = dyn Fn(&Value) -> Option<Value> + Send + Sync;

impl Codec {
    /// A codec of your own. `decode` is handed what was sent and the field's previous value; `None` is a `parse`
    /// issue. Where `encode` gives `None`, the value is sent as it is. Neither is handed an absent value to convert.
    pub fn new(
        decode: impl Fn(&Value, &Value) -> Option<Value> + Send + Sync + 'static,
        encode: impl Fn(&Value) -> Option<Value> + Send + Sync + 'static,
    ) -> Self {
        Self { decode: Arc::new(decode), encode: Arc::new(encode), decoded: Vec::new(), encoded: Vec::new() }
    }

    /// Converts by pairs of what is sent and what it means. Of several spellings, the first is written.
    pub fn table(pairs: impl IntoIterator<Item = (impl Into<Value>, impl Into<Value>)>) -> Self {
        let pairs: Arc<[(Value, Value)]> = pairs.into_iter().map(|(sent, meant)| (sent.into(), meant.into())).collect();
        let reverse = pairs.clone();
        Self::new(
            move |sent, _| pairs.iter().find(|pair| pair.0 == *sent).map(|pair| pair.1.clone()),
            move |meant| reverse.iter().find(|pair| pair.1 == *meant).map(|pair| pair.0.clone()),
        )
    }

    /// Converts numbers that the client sees multiplied by `scale`, exactly in decimal. With a prefix or a suffix
    /// they are written as text; on the way in, both may be left out.
    pub fn number(scale: impl Into<Value>, prefix: &str, suffix: &str) -> Self {
        let exact = |value: &Value| Kind::Decimal.read(value)?.as_number()?.as_decimal();
        let scale = exact(&scale.into());
        let affixes = Arc::new((prefix.to_owned(), suffix.to_owned()));
        let written = affixes.clone();
        let decode = move |sent: &Value, _: &Value| {
            let bare = sent.as_str().map(|text| {
                let text = text.trim().strip_prefix(affixes.0.trim()).unwrap_or(text.trim());
                Value::from(text.strip_suffix(affixes.1.trim()).unwrap_or(text).trim())
            });
            let meant = exact(bare.as_ref().unwrap_or(sent))?.checked_div(scale?)?;
            Some(Number::from_decimal(meant.normalize()).into())
        };
        let encode = move |meant: &Value| {
            let sent = Number::from_decimal(meant.as_number()?.as_decimal()?.checked_mul(scale?)?.normalize());
            match &*written {
                (prefix, suffix) if prefix.is_empty() && suffix.is_empty() => Kind::Number.read(&sent.into()),
                (prefix, suffix) => Some(format!("{prefix}{sent}{suffix}").into()),
            }
        };
        Self::new(decode, encode)
    }

    /// Adds an example of the way in.
    #[must_use]
    pub fn decodes(mut self, sent: impl Into<Value>, meant: impl Into<Value>) -> Self {
        self.decoded.push((sent.into(), meant.into()));
        self
    }

    /// Adds an example of the way out.
    #[must_use]
    pub fn encodes(mut self, meant: impl Into<Value>, sent: impl Into<Value>) -> Self {
        self.encoded.push((meant.into(), sent.into()));
        self
    }

    /// Tries the examples, and quotes the first that fails.
    pub(crate) fn verify(&self) -> Result<(), String> {
        if self.decoded.is_empty() || self.encoded.is_empty() {
            return Err("a codec needs an `in` example and an `out` example".into());
        }
        let decoded =
            self.decoded.iter().map(|(given, wanted)| ("in", given, wanted, self.decode(given, &Value::Absent)));
        let encoded = self.encoded.iter().map(|(given, wanted)| ("out", given, wanted, Some(self.encode(given))));
        match decoded.chain(encoded).find(|(_, _, wanted, got)| got.as_ref() != Some(wanted)) {
            Some((way, given, wanted, Some(got))) => {
                Err(format!("the `{way}` example {given} gives {got}, not {wanted}"))
            }
            Some((way, given, _, None)) => Err(format!("the `{way}` example {given} does not decode")),
            None => Ok(()),
        }
    }

    pub(super) fn decode(&self, sent: &Value, previous: &Value) -> Option<Value> {
        let decoded = guarded(|| (self.decode)(sent, previous)).inspect_err(|_| tracing::warn!("a codec panicked"));
        decoded.ok()?.or(sent.is_null().then_some(Value::Null))
    }

    pub(super) fn encode(&self, meant: &Value) -> Value {
        guarded(|| (self.encode)(meant)).ok().flatten().unwrap_or_else(|| meant.clone())
    }
}

impl fmt::Debug for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codec").field("decodes", &self.decoded).field("encodes", &self.encoded).finish_non_exhaustive()
    }
}

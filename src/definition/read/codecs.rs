//! `codecs`, and the groups in `converters` that apply them.

use std::collections::{BTreeMap, HashSet};

use super::{Reader, registered};
use crate::definition::spot::{Loaded, Spot};
use crate::form::FormBuilder;
use crate::input::Codec;
use crate::value::{Kind, Value};

impl<'a> Reader<'a> {
    /// Tries every codec's examples, whether or not a group uses it.
    pub(super) fn add_converters(&self, mut builder: FormBuilder, root: &Spot<'a>) -> Loaded<FormBuilder> {
        let codecs = root.entries_of("codecs")?.into_iter().map(|spot| Ok((spot.key(), self.codec(&spot)?)));
        let codecs = codecs.collect::<Loaded<BTreeMap<_, _>>>()?;
        for group in root.entries_of("converters")? {
            let members = group.entries()?.into_iter().map(|name| match codecs.get(name.text()?) {
                Some(codec) => Ok((name.key(), codec.clone())),
                None => Err(name.unknown("codec", codecs.keys())),
            });
            builder = builder.converters(group.key(), members.collect::<Loaded<Vec<_>>>()?);
        }
        Ok(builder)
    }

    fn codec(&self, spot: &Spot<'a>) -> Loaded<Codec> {
        const FORMS: &[&str] = &["table", "number", "use"];
        spot.allow(&[FORMS, &["in", "out"]])?;
        let form = spot.one_key_of(FORMS)?;
        let mut codec = match form.key() {
            "table" => table(&form)?,
            "number" => number(&form)?,
            _ => registered(&form, "codec", &self.loader.codecs)?,
        };
        for example in spot.items_of("in")? {
            codec = example.pair().map(|(sent, meant)| codec.decodes(sent, meant))?;
        }
        for example in spot.items_of("out")? {
            codec = example.pair().map(|(meant, sent)| codec.encodes(meant, sent))?;
        }
        codec.verify().map_err(|cause| spot.refuse_key(cause))?;
        Ok(codec)
    }
}

fn table(spot: &Spot<'_>) -> Loaded<Codec> {
    let mut seen = HashSet::new();
    let pairs = spot.items()?.into_iter().map(|row| match row.pair()? {
        (sent, meant) if seen.insert(sent.clone()) => Ok((sent, meant)),
        (sent, _) => Err(row.refuse(format_args!("{sent} stands twice in the table"))),
    });
    Ok(Codec::table(pairs.collect::<Loaded<Vec<_>>>()?))
}

fn number(spot: &Spot<'_>) -> Loaded<Codec> {
    spot.allow(&[&["scale", "prefix", "suffix"]])?;
    let scale = spot.get("scale").map_or(Ok(1.into()), |scale| {
        let exact = Kind::Decimal.read(&scale.value()).filter(|exact| *exact != Value::from(0));
        exact.ok_or_else(|| scale.expected("a number other than 0"))
    })?;
    let affix = |key| spot.get(key).map_or(Ok(""), |affix| affix.text());
    Ok(Codec::number(scale, affix("prefix")?, affix("suffix")?))
}

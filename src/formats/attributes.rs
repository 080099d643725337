//! The attributes of an XML element.

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

/// The value of the attribute `name`, under any prefix and in any case.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut all = element.attributes().flatten();
    let found = all.find(|one| AsRef::<str>::as_ref(&one.key.local_name()).eq_ignore_ascii_case(name))?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

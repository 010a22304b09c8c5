//! Walks through XML, for GraphML and GEXF. No entity or DTD is ever followed.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::ReadError;
use super::context::ParseContext;
use super::error::{bail, cause, excerpt, parse_error};
use super::markup;

/// A format's reader. It turns each tag into an `Element`, which says what the tag means there.
pub(super) trait Handler {
    type Element: Copy;

    fn start(
        &mut self,
        ctx: &mut ParseContext,
        parent: Option<Self::Element>,
        tag: &BytesStart,
    ) -> Result<Self::Element, ReadError>;

    /// Whether [`Handler::end`] needs the element's text.
    fn has_text(element: Self::Element) -> bool;

    fn end(
        &mut self,
        ctx: &mut ParseContext,
        element: Self::Element,
        text: &str,
    ) -> Result<(), ReadError>;
}

pub(super) fn walk<H: Handler>(ctx: &mut ParseContext, handler: &mut H) -> Result<(), ReadError> {
    let mut reader = Reader::from_str(ctx.text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut text) = (Vec::new(), String::new());
    loop {
        ctx.move_to_offset(reader.buffer_position() as usize)?;
        let is_collecting = open.last().copied().is_some_and(H::has_text);
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                ctx.check_depth(open.len() + 1)?;
                open.push(handler.start(ctx, open.last().copied(), &tag)?);
            }
            Ok(Event::End(_)) => {
                if let Some(element) = open.pop() {
                    handler.end(ctx, element, text.trim())?;
                }
                if is_collecting {
                    text.clear();
                }
            }
            Ok(Event::Text(piece)) if is_collecting => text += &piece,
            Ok(Event::CData(piece)) if is_collecting => text += &piece,
            Ok(Event::GeneralRef(name)) if is_collecting => {
                let entity = format!("&{};", &*name);
                match markup::unescaped(&entity) {
                    character if character != entity => text += &character,
                    _ => bail!(
                        "the entity {} is not expanded; write its text instead",
                        excerpt(&name)
                    ),
                }
            }
            Ok(Event::Eof) if open.is_empty() => return Ok(()),
            Ok(Event::Eof) => {
                bail!("the file ends inside an element, so it is cut off; fetch it again")
            }
            Ok(_) => {}
            Err(error) => {
                ctx.move_to_offset(reader.error_position() as usize)?;
                let error = cause(&error);
                bail!("the XML is cut off or broken ({error}); correct it, or fetch it again");
            }
        }
    }
}

/// An editor that saves in a code page leaves a declaration of Unicode as it was, so that is ignored.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let Ok(Event::Decl(found)) = Reader::from_str(&declaration).read_event() else { return None };
    found.encoder().filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// The name of the outermost element.
pub(super) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.local_name().into_inner().into());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub(super) fn required<'t>(tag: &'t BytesStart, name: &str) -> Result<Cow<'t, str>, ReadError> {
    attribute(tag, name)?.ok_or_else(|| parse_error(format!("the element has no `{name}`; add it")))
}

pub(super) fn attribute<'t>(
    tag: &'t BytesStart,
    name: &str,
) -> Result<Option<Cow<'t, str>>, ReadError> {
    let broken = |error: &dyn std::fmt::Display| {
        parse_error(format!(
            "the element's attributes are broken ({}); correct them",
            excerpt(&error.to_string())
        ))
    };
    let found = tag.try_get_attribute(name).map_err(|error| broken(&error))?;
    found
        .map(|it| it.normalized_value(XmlVersion::Implicit1_0).map_err(|error| broken(&error)))
        .transpose()
}

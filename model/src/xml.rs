//! XML documents, with limits and with places for messages.

use roxmltree::{Document, Node, ParsingOptions};

use crate::{Error, Source};

/// The deepest nesting of elements. The XML parser and the readers recurse on it.
const MAX_DEPTH: usize = 500;

/// Encodings that [`Source`] decodes as they are meant, in lower case and without hyphens.
const ENCODINGS: [&str; 10] = [
    "utf8",
    "utf16",
    "utf16le",
    "utf16be",
    "usascii",
    "ascii",
    "iso88591",
    "latin1",
    "windows1252",
    "cp1252",
];

pub(crate) fn parse(source: &Source) -> Result<Document<'_>, Error> {
    check_encoding(source)?;
    check_limits(source)?;
    // Blank lines before the declaration are not well-formed, yet editors leave them.
    let text = source.text().trim_start();
    let skipped = source.text()[..source.offset(text)].matches('\n').count();
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let position = Some((error.pos().row as usize + skipped, error.pos().col as usize));
        let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
        Error { position, ..Error::in_file(&source.input().path, format!("not XML: {cause}")) }
    })
}

fn check_encoding(source: &Source) -> Result<(), Error> {
    let text = source.text().trim_start();
    let declaration = text.strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let name = declaration.and_then(|d| d.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    let is_known = |name: &str| ENCODINGS.contains(&&*name.to_lowercase().replace(['-', '_'], ""));
    match name.filter(|name| !text.is_ascii() && !is_known(name)) {
        Some(name) => Err(source.error_at(
            name,
            format!("the encoding `{name}` is not supported; save the file as UTF-8"),
        )),
        None => Ok(()),
    }
}

/// Refuses deep nesting, and entities, which can expand a small file without bound.
fn check_limits(source: &Source) -> Result<(), Error> {
    let text = source.text();
    if let Some(at) = text.find("<!ENTITY") {
        return Err(source.error(at, "XML entity declarations are not supported"));
    }
    let (mut rest, mut depth) = (text, 0_usize);
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = skipped.iter().find(|pair| rest.starts_with(pair.0)) {
            rest = rest[open.len()..].split_once(close).map_or("", |parts| parts.1);
            continue;
        }
        let mut quote = None;
        let end = rest.bytes().position(|byte| {
            match byte {
                b'"' | b'\'' if quote.is_none() => quote = Some(byte),
                _ if quote == Some(byte) => quote = None,
                _ => {}
            }
            byte == b'>' && quote.is_none()
        });
        let tag = &rest[..end.unwrap_or(rest.len())];
        if tag.starts_with("<!") && (end.is_none() || tag.contains('[')) {
            return Err(source.error_at(tag, "declarations inside a DOCTYPE are not supported"));
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') && !tag.starts_with("<!") {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Err(source.error_at(tag, format!("elements nest more than {MAX_DEPTH} deep")));
        }
        rest = &rest[tag.len()..];
    }
    Ok(())
}

/// A fault at an element.
pub(crate) fn error(source: &Source, node: Node, message: impl Into<String>) -> Error {
    source.error(source.offset(node.document().input_text()) + node.range().start, message)
}

/// An element's name, without its namespace.
pub(crate) fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub(crate) fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

pub(crate) fn child<'a, 'i>(node: Node<'a, 'i>, wanted: &str) -> Option<Node<'a, 'i>> {
    elements(node).find(|&child| name(child) == wanted)
}

/// The text right inside an element, without comments and outer white space.
pub(crate) fn text(node: Node) -> String {
    let parts = node.children().filter(Node::is_text).filter_map(|part| part.text());
    parts.collect::<String>().trim().to_owned()
}

//! XML documents, with limits and with places for messages.

use roxmltree::{Document, Node, ParsingOptions};

use crate::{Error, Source};

/// The deepest nesting of elements. The XML parser and the readers recurse on it.
const MAX_DEPTH: usize = 500;

pub(crate) fn parse(source: &Source) -> Result<Document<'_>, Error> {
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

/// The text from a node on, which tells where it is.
pub(crate) fn text_from<'a>(node: Node<'_, 'a>) -> &'a str {
    &node.document().input_text()[node.range().start..]
}

/// An attribute that must be there.
pub(crate) fn attribute<'a>(
    source: &Source,
    node: Node<'a, '_>,
    wanted: &str,
) -> Result<&'a str, Error> {
    let missing = || error(source, node, format!("`<{}>` has no `{wanted}`", name(node)));
    node.attribute(wanted).ok_or_else(missing)
}

/// The parts of a document that a reader passes over without knowing them to be harmless.
pub(crate) struct Unread<'a> {
    source: &'a Source,
    /// Each kind of part, where it first comes.
    firsts: Vec<(String, Error)>,
    has_more: bool,
}

impl<'a> Unread<'a> {
    const MAX_KINDS: usize = 20;

    pub fn new(source: &'a Source) -> Self {
        Unread { source, firsts: Vec::new(), has_more: false }
    }

    pub fn note(&mut self, node: Node, what: String) {
        if self.firsts.iter().any(|first| first.0 == what) {
            return;
        }
        if self.firsts.len() == Self::MAX_KINDS {
            self.has_more = true;
            return;
        }
        let message = format!("{what} is ignored, and certl does not know whether it matters");
        self.firsts.push((what, error(self.source, node, message)));
    }

    pub fn warnings(&self) -> Vec<String> {
        let more = Error::in_file(&self.source.input().path, "more kinds of element are ignored");
        let firsts = self.firsts.iter().map(|first| &first.1);
        firsts.chain(self.has_more.then_some(&more)).map(Error::to_string).collect()
    }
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

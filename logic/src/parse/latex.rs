//! Turns a formula in LaTeX into the plain text that it is typeset as.

use super::error::ParseError;
use super::words;

/// Commands that stand for a symbol or a word, with their spellings between spaces.
const SYMBOLS: [(&str, &str); 31] = [
    ("forall", "∀"),
    ("exists", "∃"),
    ("square Box always globally LTLglobally LTLsquare", "□"),
    ("Diamond diamond lozenge Diamondblack eventually finally LTLfinally LTLdiamond", "◇"),
    ("bigcirc circ ocircle medcircle Circle next LTLnext LTLcircle", "○"),
    ("neg lnot sim", "¬"),
    ("land wedge", "∧"),
    ("lor vee", "∨"),
    ("oplus veebar", "⊕"),
    ("to rightarrow Rightarrow longrightarrow Longrightarrow implies supset", "→"),
    ("leftrightarrow Leftrightarrow longleftrightarrow Longleftrightarrow iff equiv", "↔"),
    ("top", "⊤"),
    ("bot perp", "⊥"),
    ("cup until Until LTLuntil", "U"),
    ("le leq leqslant", "<="),
    ("ge geq geqslant", ">="),
    ("ne neq", "!="),
    ("lt", "<"),
    ("gt", ">"),
    ("cdot times", "*"),
    ("bmod", "mod"),
    ("lbrack", "["),
    ("rbrack", "]"),
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("phi varphi", "φ"),
    ("psi", "ψ"),
    ("chi", "χ"),
    ("Phi", "Φ"),
    ("Psi", "Ψ"),
];

/// Commands that change only the font, the size or the spacing.
const LAYOUT: &str = "mathbf mathsf mathrm mathit mathtt mathcal mathscr mathbb mathop mathbin \
    mathrel boldsymbol bm operatorname text textbf textsf textrm textit texttt textsc mbox emph \
    ensuremath displaystyle bf sf rm it tt cal left right big Big bigg Bigg bigl bigr Bigl Bigr \
    biggl biggr quad qquad";

/// The plain text of a formula in LaTeX.
#[derive(Default)]
pub struct Plain {
    pub text: String,
    /// For each byte of the text, where it comes from in the source.
    origins: Vec<usize>,
    /// Whether what comes next must be kept apart from the last word.
    needs_space: bool,
}

impl Plain {
    /// The same fault, at its place in the source.
    pub fn in_source(&self, error: ParseError) -> ParseError {
        let origin = self.origins.get(error.offset).or(self.origins.last());
        ParseError::new(origin.copied().unwrap_or(0), error.message)
    }

    fn push(&mut self, text: &str, origin: usize) {
        if std::mem::take(&mut self.needs_space) {
            self.text.push(' ');
        }
        self.text.push_str(text);
        self.origins.resize(self.text.len(), origin);
    }

    /// Adds a word or a symbol that must not run into its neighbours.
    fn push_apart(&mut self, text: &str, origin: usize) {
        self.needs_space = true;
        self.push(text, origin);
        self.needs_space = true;
    }

    fn ends_with_temporal_operator(&self) -> bool {
        let text = self.text.trim_end();
        let word = text.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
        text.ends_with(['□', '◇'])
            || word == "U"
            || (1..=words::operator_letters(word)).contains(&word.len())
    }
}

/// The length of what is the same in LaTeX and in plain text although it may have a backslash in
/// it: a quoted name, `/\` or `\/`.
fn verbatim(text: &str) -> Option<usize> {
    if text.starts_with(['"', '“', '„']) {
        return Some(words::read_name(text).map_or(text.len(), |(_, length)| length));
    }
    (text.starts_with("/\\") || text.starts_with("\\/")).then_some(2)
}

/// Whether the text has a backslash that only LaTeX explains.
pub fn is_latex(mut text: &str) -> bool {
    if !text.contains('\\') {
        return false;
    }
    while let Some(c) = text.chars().next() {
        match verbatim(text) {
            None if c == '\\' => return true,
            length => text = &text[length.unwrap_or(c.len_utf8())..],
        }
    }
    false
}

/// What an opening brace has begun.
#[derive(Clone, Copy)]
enum Group {
    /// Nothing that shows.
    Invisible,
    /// The index of a name, as in `p_{12}`.
    Index,
    /// `\overline{..}`, which negates.
    Overline,
}

pub fn translate(source: &str) -> Result<Plain, ParseError> {
    let mut plain = Plain::default();
    let mut groups: Vec<Group> = Vec::new();
    let mut next_group = Group::Invisible;
    let mut at = 0;
    while let Some(c) = source[at..].chars().next() {
        let rest = &source[at..];
        let group = std::mem::replace(&mut next_group, Group::Invisible);
        let mut length = c.len_utf8();
        match c {
            _ if let Some(whole) = verbatim(rest) => {
                length = whole;
                plain.push(&rest[..length], at);
            }
            '\\' => {
                let letters = rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
                length = rest.ceil_char_boundary(1 + letters.max(1));
                match &rest[1..length] {
                    "overline" if rest[length..].starts_with('{') => next_group = Group::Overline,
                    name => command(name, at, &mut plain)?,
                }
            }
            '{' => {
                groups.push(group);
                match group {
                    Group::Invisible => plain.needs_space = true,
                    Group::Index => {}
                    Group::Overline => plain.push_apart("¬(", at),
                }
            }
            '}' => match groups.pop() {
                Some(Group::Overline) => plain.push(")", at),
                Some(_) => plain.needs_space = true,
                None => return Err(ParseError::new(at, "this brace closes nothing")),
            },
            // The bounds of `\Diamond_{[0,2]}` and `F^{\leq 3}` are read as if on the line.
            '_' | '^' if rest[1..].starts_with('{') && plain.ends_with_temporal_operator() => {}
            '_' => {
                plain.needs_space = false;
                plain.push("_", at);
                next_group = Group::Index;
            }
            '~' if source[..at].ends_with(|c: char| c.is_alphanumeric() || "})]".contains(c)) => {
                plain.needs_space = true;
            }
            '~' => {
                let message =
                    "in LaTeX `~` is a space, and elsewhere a negation; write `\\neg` or `\\,`";
                return Err(ParseError::new(at, message));
            }
            '$' => plain.needs_space = true,
            _ => plain.push(&rest[..length], at),
        }
        at += length;
    }
    if !groups.is_empty() {
        return Err(ParseError::new(source.len(), "expected `}`, found the end of the formula"));
    }
    plain.push_apart("", source.len());
    Ok(plain)
}

/// Adds what a command, given without its backslash, is typeset as.
fn command(name: &str, at: usize, plain: &mut Plain) -> Result<(), ParseError> {
    let is_among = |names: &str| names.split(' ').any(|other| other == name);
    // Authors define macros such as `\AG`, `\U` and `\true`.
    let is_macro = (1..=words::operator_letters(name)).contains(&name.len())
        || words::binary(name).is_some()
        || words::constant(name).is_some();
    match SYMBOLS.iter().find(|row| is_among(row.0)) {
        Some((_, symbol)) => plain.push_apart(symbol, at),
        None if is_macro || name == "&" => plain.push_apart(name, at),
        None if name == "_" => plain.push(name, at),
        None if name == " " || is_among(LAYOUT) || is_among(", ; : ! \\ ( ) [ ] \n") => {
            plain.needs_space = true;
        }
        None => return Err(ParseError::new(at, format!("unknown LaTeX command `\\{name:.40}`"))),
    }
    Ok(())
}

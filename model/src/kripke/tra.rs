//! Reads the explicit models of PRISM and of Storm, as graphs.
//!
//! There is an edge wherever the probability or rate is positive, under any choice.

use std::collections::HashMap;

use super::variables::Variables;
use super::{Kripke, KripkeBuilder, StateId};
use crate::{Error, Source, suggestion};

/// States that no line mentions cost memory and no input, so there may be only so many more states
/// than the files have bytes.
const MAX_UNMENTIONED: usize = 10_000_000;

/// The kinds of model that PRISM names in `# Transitions (KIND)`, and whether they have choices.
const KINDS: [(&str, bool); 6] = [
    ("DTMC", false),
    ("CTMC", false),
    ("IDTMC", false),
    ("MDP", true),
    ("IMDP", true),
    ("LTS", true),
];

/// A file, or a section of one.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub source: &'a Source,
    pub text: &'a str,
}

impl<'a> Part<'a> {
    pub fn whole(source: &'a Source) -> Part<'a> {
        Part { source, text: source.text() }
    }
}

/// What a `.tra`, a `.lab` and a `.sta` file hold.
pub(super) struct Parts<'a> {
    pub transitions: Part<'a>,
    pub labels: Option<Part<'a>>,
    pub states: Option<Part<'a>>,
}

impl Kripke {
    /// Reads the transitions and the labels of PRISM or of Storm. The label `init` marks the
    /// initial states, and a state's name is its number.
    pub fn from_tra(transitions: &Source, labels: &Source) -> Result<Kripke, Error> {
        let (transitions, labels) = (Part::whole(transitions), Some(Part::whole(labels)));
        Parts { transitions, labels, states: None }.read()
    }
}

impl Parts<'_> {
    pub fn read(self) -> Result<Kripke, Error> {
        let Parts { transitions, labels, states } = self;
        let bytes = transitions.text.len() + labels.map_or(0, |labels| labels.text.len());
        let most = (bytes + MAX_UNMENTIONED).min(u32::MAX as usize - 1);
        let mut reader = Reader { source: transitions.source, builder: KripkeBuilder::new(), most };
        let dialect = Some(reader.transitions(transitions.text)?);
        let mut warnings = Vec::new();
        if let Some(labels) = labels {
            reader.labels(labels)?;
        } else {
            let (init, path) = (reader.builder.atom("init"), &transitions.source.input().path);
            reader.builder.labels.extend((reader.builder.states > 0).then_some((StateId(0), init)));
            warnings
                .push(format!("{path}: there are no labels, so state 0 is taken to be initial"));
        }

        let Reader { source, mut builder, .. } = reader;
        let init = builder.atom("init");
        builder.initial = builder.labels.iter().filter(|l| l.1 == init).map(|l| l.0).collect();
        let mut kripke =
            builder.finish().map_err(|why| Error::in_file(&source.input().path, why))?;
        // The graph stands without its variables, and an atom that needs one is then an error.
        match states.map(|states| Variables::read(states, kripke.states().len())) {
            Some(Ok(variables)) => kripke.variables = variables,
            Some(Err(error)) => warnings.push(format!("{error}; the variables are left out")),
            None => {}
        }
        for name in kripke.variables.names.iter().filter(|name| kripke.label(name).is_ok()) {
            warnings.push(format!("`{name}` is a label and a variable; alone, it is the label"));
        }
        Ok(Kripke { dialect, warnings, ..kripke })
    }
}

struct Reader<'a> {
    source: &'a Source,
    builder: KripkeBuilder,
    /// The number of states if the header gives it, and otherwise our limit.
    most: usize,
}

impl<'a> Reader<'a> {
    /// The kind of model, if a comment before the header names it.
    fn named_kind(&self, text: &str) -> Result<Option<(&'static str, bool)>, Error> {
        let comments =
            text.lines().map(str::trim).take_while(|l| l.is_empty() || l.starts_with('#'));
        for comment in comments {
            if matches!(comment, "# State rewards" | "# Transition rewards") {
                return Err(self.source.error_at(comment, "these are rewards, not transitions"));
            }
            let kind = comment.strip_prefix("# Transitions (").and_then(|k| k.strip_suffix(')'));
            if let Some(kind) = kind {
                let message = format!("models of kind `{kind}` are not supported");
                let known = KINDS.into_iter().find(|known| known.0.eq_ignore_ascii_case(kind));
                return known.map(Some).ok_or_else(|| self.source.error_at(comment, message));
            }
        }
        Ok(None)
    }

    /// Reads the transitions, and says what kind of model they were taken for.
    fn transitions(&mut self, text: &str) -> Result<String, Error> {
        let (source, named) = (self.source, self.named_kind(text)?);
        let mut lines = Lines { rest: text };
        let mut fields = Vec::new();
        lines.read(&mut fields);
        let header = fields.first().copied().unwrap_or(text);
        let kind = if fields.len() == 1 { header.to_ascii_lowercase() } else { String::new() };
        let (has_choices, promised) = match (kind.as_str(), &fields[..]) {
            ("dtmc" | "ctmc", _) => (false, None),
            ("mdp", _) => (true, None),
            (_, [states, .., edges]) if fields.len() <= 3 && number(states).is_some() => {
                let count = self.number(states, "the number of states")?;
                if count > self.most {
                    let message = format!("{count} states are far more than the files describe");
                    return Err(source.error_at(states, message));
                }
                (self.most, self.builder.states) = (count, count);
                (fields.len() == 3, Some(self.number(edges, "the number of transitions")?))
            }
            _ => {
                let message = "expected PRISM's header `STATES [CHOICES] TRANSITIONS` in numbers, \
                               or Storm's `dtmc`, `ctmc` or `mdp`; no other kind is supported";
                return Err(source.error_at(header, message));
            }
        };

        if let Some((kind, _)) = named.filter(|named| named.1 != has_choices) {
            return Err(source.error_at(header, format!("this is not the header of a {kind}")));
        }
        // Where no comment says so, an LTS shows in its one transition for each choice, and in a
        // first line that has no probability.
        let may_be_lts = named.is_none() && fields.len() == 3 && fields[1] == fields[2];
        let mut is_lts = named.is_some_and(|named| named.0 == "LTS");

        let mut count = 0;
        while lines.read(&mut fields) {
            is_lts |=
                may_be_lts && count == 0 && fields.get(3).is_none_or(|field| is_action(field));
            self.transition(&fields, has_choices, is_lts)?;
            count += 1;
        }
        match promised.filter(|&promised| promised != count) {
            Some(promised) => {
                let message = format!("the header says {promised} transitions, but {count} follow");
                Err(source.error_at(header, message))
            }
            None => Ok(match named {
                _ if promised.is_none() => format!("Storm {}", kind.to_ascii_uppercase()),
                Some((kind, _)) => format!("PRISM {kind}"),
                None if is_lts => "PRISM LTS".to_owned(),
                None if has_choices => "PRISM MDP".to_owned(),
                None => "PRISM DTMC or CTMC".to_owned(),
            }),
        }
    }

    /// One line of transitions.
    #[inline]
    fn transition(
        &mut self,
        fields: &[&str],
        has_choices: bool,
        is_lts: bool,
    ) -> Result<(), Error> {
        let target = 1 + usize::from(has_choices);
        let needed = target + 1 + usize::from(!is_lts);
        // With a number for its action, the line could be one of an MDP under the wrong header.
        let has_action = fields.len() == needed + 1
            && ((has_choices && !is_lts) || is_positive(fields[needed]).is_none());
        if fields.len() != needed && !has_action {
            let choice = if has_choices { " CHOICE" } else { "" };
            let probability = if is_lts { "" } else { " PROBABILITY" };
            let message = format!("expected `SOURCE{choice} TARGET{probability} [ACTION]`");
            return Err(self.source.error_at(fields[0], message));
        }
        if has_choices {
            self.number(fields[1], "a choice")?;
        }
        let edge = (self.state(fields[0])?, self.state(fields[target])?);
        if is_lts || self.is_edge(fields[target + 1])? {
            self.builder.edges.push(edge);
        }
        Ok(())
    }

    /// Whether a probability, a rate or all of an interval is above zero.
    #[inline]
    fn is_edge(&self, weight: &str) -> Result<bool, Error> {
        if let Some(is_positive) = is_positive(weight) {
            return Ok(is_positive);
        }
        let bounds = weight.strip_prefix('[').and_then(|w| w.strip_suffix(']')?.split_once(','));
        let message = match bounds.map(|(lower, upper)| (is_positive(lower), is_positive(upper))) {
            Some((Some(lower), Some(upper))) if lower == upper => return Ok(lower),
            Some((Some(false), Some(true))) => {
                "starts at 0, which leaves open whether there is an edge"
            }
            _ => "is no probability or rate",
        };
        Err(self.source.error_at(weight, format!("`{weight}` {message}")))
    }

    fn labels(&mut self, Part { source, text }: Part<'a>) -> Result<(), Error> {
        self.source = source;
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        if lines.clone().any(|line| line == "#DECLARATION") {
            lines.find(|&line| line == "#DECLARATION");
            self.storm_labels(lines)
        } else {
            self.prism_labels(lines.filter(|line| !line.starts_with('#')))
        }
    }

    /// `0="init" 1="goal"`, then lines such as `7: 0 1`.
    fn prism_labels(&mut self, mut lines: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let source = self.source;
        let mut header = lines.next().unwrap_or(source.text());
        let mut atoms = HashMap::new();
        while !header.is_empty() || atoms.is_empty() {
            let expected = "expected PRISM's `0=\"init\" ...` or Storm's `#DECLARATION`";
            let wrong = || source.error_at(header, expected);
            let (index, rest) = header.split_once('=').ok_or_else(wrong)?;
            let (name, length) = certl_logic::read_name(rest).map_err(|_| wrong())?;
            let atom = self.builder.atom(&name);
            if atoms.insert(number(index.trim()).ok_or_else(wrong)?, atom).is_some() {
                return Err(source.error_at(header, format!("label {index} is declared twice")));
            }
            header = rest[length..].trim_start();
        }
        for line in lines {
            let wrong = || source.error_at(line, "expected `STATE: LABEL ...`, in numbers");
            let (state, indexes) = line.split_once(':').ok_or_else(wrong)?;
            let state = self.state(state.trim())?;
            for index in indexes.split_whitespace() {
                let undeclared = || source.error_at(index, format!("no label {index} is declared"));
                let atom = atoms.get(&self.number(index, "a label")?).ok_or_else(undeclared)?;
                self.builder.labels.push((state, *atom));
            }
        }
        Ok(())
    }

    /// The names up to `#END`, then lines such as `7 init goal`.
    fn storm_labels(&mut self, mut lines: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let source = self.source;
        let mut atoms = rustc_hash::FxHashMap::default();
        loop {
            let unclosed = || source.error(source.text().len(), "`#DECLARATION` has no `#END`");
            match lines.next().ok_or_else(unclosed)? {
                "#END" => break,
                line => atoms.extend(line.split_whitespace().map(|n| (n, self.builder.atom(n)))),
            }
        }
        for line in lines.filter(|line| !line.starts_with('#')) {
            let mut fields = line.split_whitespace();
            let state = self.state(fields.next().unwrap_or(line))?;
            for name in fields {
                let atom = atoms.get(name).ok_or_else(|| {
                    let hint = suggestion(name, atoms.keys());
                    source.error_at(name, format!("no label `{name}` is declared{hint}"))
                })?;
                self.builder.labels.push((state, *atom));
            }
        }
        Ok(())
    }

    #[inline]
    fn number(&self, field: &str, what: &str) -> Result<usize, Error> {
        number(field)
            .ok_or_else(|| self.source.error_at(field, format!("expected {what}, found `{field}`")))
    }

    #[inline]
    fn state(&mut self, field: &str) -> Result<StateId, Error> {
        let state = self.number(field, "a state's number")?;
        if state >= self.most {
            let message = format!("state {state} is out of range: states are below {}", self.most);
            return Err(self.source.error_at(field, message));
        }
        self.builder.states = self.builder.states.max(state + 1);
        Ok(StateId(state as u32))
    }
}

/// The lines of a file of transitions, which can be long enough for speed to matter.
struct Lines<'a> {
    rest: &'a str,
}

impl<'a> Lines<'a> {
    /// Reads the fields of the next line that is neither blank nor a comment, if there is one.
    fn read(&mut self, fields: &mut Vec<&'a str>) -> bool {
        fields.clear();
        while fields.is_empty() && !self.rest.is_empty() {
            let (text, mut start, mut end) = (self.rest, 0, self.rest.len());
            let mut is_ascii = true;
            for (at, byte) in text.bytes().enumerate() {
                is_ascii &= byte.is_ascii();
                if byte <= b' ' {
                    fields.extend((start < at).then(|| &text[start..at]));
                    start = at + 1;
                    if byte == b'\n' {
                        end = at;
                        break;
                    }
                }
            }
            fields.extend((start < end).then(|| &text[start..end]));
            if !is_ascii {
                *fields = text[..end].split_whitespace().collect();
            }
            if fields.first().is_some_and(|field| field.starts_with('#')) {
                fields.clear();
            }
            self.rest = &text[text.len().min(end + 1)..];
        }
        !fields.is_empty()
    }
}

fn is_action(field: &str) -> bool {
    field.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

#[inline]
fn number(field: &str) -> Option<usize> {
    field.parse().ok()
}

/// Whether a decimal or a fraction is above zero, or `None` if it is negative or no number.
/// The digits decide, so that `1e-400` is an edge although no float holds it.
fn is_positive(weight: &str) -> Option<bool> {
    let digits = weight.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.');
    let (mut length, mut points, mut positive) = (0, 0, false);
    for byte in digits {
        length += 1;
        points += usize::from(byte == b'.');
        positive |= byte > b'0';
    }
    let rest = &weight[length..];
    let is_exponent = || rest.starts_with(['e', 'E']) && rest[1..].parse::<i64>().is_ok();
    let is_divisor = || {
        let divisor = rest.strip_prefix('/').unwrap_or("");
        divisor.bytes().all(|byte| byte.is_ascii_digit()) && divisor.contains(|c| c != '0')
    };
    let is_number = length > points && points <= 1;
    (is_number && (rest.is_empty() || is_exponent() || is_divisor())).then_some(positive)
}

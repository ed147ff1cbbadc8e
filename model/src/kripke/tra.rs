//! Reads the explicit `.tra` and `.lab` files of PRISM and of Storm, as graphs.
//!
//! There is an edge wherever the probability or rate is positive, under any choice.

use std::collections::HashMap;

use super::{Kripke, KripkeBuilder, StateId};
use crate::{Error, Source, suggestion};

/// States that no line mentions cost memory and no input, so there may be only so many more states
/// than the files have bytes.
const MAX_UNMENTIONED: usize = 10_000_000;

impl Kripke {
    /// Reads the transitions and the labels of PRISM or of Storm. The label `init` marks the
    /// initial states, and a state's name is its number.
    pub fn from_tra(transitions: &Source, labels: &Source) -> Result<Kripke, Error> {
        let bytes = transitions.text().len() + labels.text().len();
        let most = (bytes + MAX_UNMENTIONED).min(u32::MAX as usize - 1);
        let mut reader = Reader { source: transitions, builder: KripkeBuilder::new(), most };
        reader.transitions()?;
        reader.source = labels;
        let mut lines = labels.text().lines().map(str::trim).filter(|line| !line.is_empty());
        if lines.clone().any(|line| line == "#DECLARATION") {
            lines.find(|&line| line == "#DECLARATION");
            reader.storm_labels(lines)?;
        } else {
            reader.prism_labels(lines.filter(|line| !line.starts_with('#')))?;
        }

        let mut builder = reader.builder;
        let init = builder.atom("init");
        builder.initial = builder.labels.iter().filter(|l| l.1 == init).map(|l| l.0).collect();
        builder.finish().map_err(|why| Error::in_file(&labels.input().path, why))
    }
}

struct Reader<'a> {
    source: &'a Source,
    builder: KripkeBuilder,
    /// The number of states if the header gives it, and otherwise our limit.
    most: usize,
}

impl<'a> Reader<'a> {
    fn transitions(&mut self) -> Result<(), Error> {
        let source = self.source;
        let mut lines = Lines { rest: source.text() };
        let mut fields = Vec::new();
        lines.read(&mut fields);
        let header = fields.first().copied().unwrap_or(source.text());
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

        let mut count = 0;
        while lines.read(&mut fields) {
            let (from, to, weight) = match (has_choices, &fields[..]) {
                (false, [from, to, weight] | [from, to, weight, _]) => (from, to, weight),
                (true, [from, choice, to, weight] | [from, choice, to, weight, _]) => {
                    self.number(choice, "a choice")?;
                    (from, to, weight)
                }
                _ => {
                    let choice = if has_choices { " CHOICE" } else { "" };
                    let message = format!("expected `SOURCE{choice} TARGET PROBABILITY [ACTION]`");
                    return Err(source.error_at(fields[0], message));
                }
            };
            let edge = (self.state(from)?, self.state(to)?);
            let wrong = || source.error_at(weight, format!("`{weight}` is no probability or rate"));
            if is_positive(weight).ok_or_else(wrong)? {
                self.builder.edges.push(edge);
            }
            count += 1;
        }
        match promised.filter(|&promised| promised != count) {
            Some(promised) => {
                let message = format!("the header says {promised} transitions, but {count} follow");
                Err(source.error_at(header, message))
            }
            None => Ok(()),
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

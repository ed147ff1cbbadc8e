//! The model checkers that certl can drive, and what each can be asked.

use std::path::Path;

use certl_logic::{Binary, Fragment, Unary};
use certl_model::Deadlocks;

use super::answer::Answer;
use super::process::{Invocation, Run};
use super::{nusmv, protocol};
use crate::{Case, Error, Format, Operator, Query};

/// A model checker with a built-in adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[value(rename_all = "lower")]
#[non_exhaustive]
pub enum Peer {
    /// NuSMV, as `NuSMV` on the PATH.
    NuSmv,
    /// Storm, as the module `stormpy` of `python3`.
    Storm,
    /// The module `pyModelChecking` of `python3`.
    PyModelChecking,
    /// The module `mctk` of `python3`.
    Mctk,
}

impl Peer {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Peer::NuSmv => "nusmv",
            Peer::Storm => "storm",
            Peer::PyModelChecking => "pymodelchecking",
            Peer::Mctk => "mctk",
        }
    }

    /// The adapter's source, if it is in Python.
    fn script(self) -> Option<&'static str> {
        match self {
            Peer::NuSmv => None,
            Peer::Storm => Some(include_str!("adapters/storm_adapter.py")),
            Peer::PyModelChecking => Some(include_str!("adapters/pymodelchecking_adapter.py")),
            Peer::Mctk => Some(include_str!("adapters/mctk_adapter.py")),
        }
    }

    fn installation(self) -> &'static str {
        match self {
            Peer::NuSmv => "get it from https://nusmv.fbk.eu and put `NuSMV` on the PATH",
            Peer::Storm => "run `python3 -m pip install stormpy==2.0.0`",
            Peer::PyModelChecking => "run `python3 -m pip install pyModelChecking`",
            Peer::Mctk => "run `python3 -m pip install mctk-py`",
        }
    }
}

/// A model checker to compare with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tool(Driver);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Driver {
    Peer(Peer),
    Template(Vec<String>),
}

impl From<Peer> for Tool {
    fn from(peer: Peer) -> Tool {
        Tool(Driver::Peer(peer))
    }
}

impl Tool {
    /// Any program, by a command line with placeholders. The line is split as a shell would split
    /// it, and no shell runs it.
    pub fn command(template: &str) -> Result<Tool, Error> {
        let wrong = |why: &str| Error::Usage(format!("the command `{template}` {why}"));
        let words =
            shell_words::split(template).map_err(|_| wrong("has a quote that is not closed"))?;
        let tool = Tool(Driver::Template(words));
        let has_file = tool.formats().next().is_some();
        match tool.uses("{batch}") {
            true if has_file || tool.uses("{formula}") || tool.uses("{deadlocks}") => {
                Err(wrong("has `{batch}`, which goes with no other placeholder"))
            }
            false if !has_file => {
                let files: Vec<&str> = protocol::FILES.iter().map(|file| file.0).collect();
                Err(wrong(&format!(
                    "names no input; use {{batch}}, or some of {}",
                    files.join(" ")
                )))
            }
            _ => Ok(tool),
        }
    }

    /// The peer's name, or the command.
    pub fn name(&self) -> String {
        match &self.0 {
            Driver::Peer(peer) => peer.name().to_owned(),
            Driver::Template(words) => words.join(" "),
        }
    }

    /// Whether the tool can be given an operator.
    pub fn has(&self, operator: Operator) -> bool {
        use {Binary::*, Operator::Binary as Two, Operator::Unary as One, Unary::*};
        let is_past = matches!(operator, One(Y | Z | H | O) | Two(S | T));
        match self.0 {
            Driver::Peer(Peer::NuSmv) => true,
            Driver::Peer(Peer::Storm) => {
                !is_past
                    && !matches!(operator, Two(Xor | Implies | Iff | EW | AW | ER | AR | W | R))
            }
            Driver::Peer(Peer::PyModelChecking) => {
                !is_past && !matches!(operator, Two(Xor | Iff | EW | AW | W))
            }
            Driver::Peer(Peer::Mctk) => {
                !operator.is_path()
                    && !matches!(operator, One(E | A) | Two(Xor | EW | AW | ER | AR))
            }
            Driver::Template(_) => !(is_past && self.uses("{xml}")),
        }
    }

    pub(super) fn peer(&self) -> Option<Peer> {
        if let Driver::Peer(peer) = self.0 { Some(peer) } else { None }
    }

    /// What keeps a case from the tool, if anything does.
    pub(super) fn lacks(&self, case: &Case) -> Option<String> {
        let peer = self.peer();
        let Case::Query(query) = case else {
            return (peer != Some(Peer::NuSmv)).then(|| "SMV programs".to_owned());
        };
        let has_deadlock = query.structure.has_deadlock();
        let lacking = match peer {
            Some(Peer::NuSmv) if query.formula.fragment() == Fragment::CtlStar => Some("CTL*"),
            Some(Peer::NuSmv) => {
                (has_deadlock && query.deadlocks == Deadlocks::Stop).then_some("paths that end")
            }
            Some(_) if has_deadlock => Some("deadlocks"),
            Some(Peer::Storm | Peer::Mctk) => {
                (!query.structure.fairness.is_empty()).then_some("fairness")
            }
            _ => None,
        };
        let operator =
            || query.formula.nodes().iter().filter_map(Operator::of).find(|&op| !self.has(op));
        let format = || self.formats().find_map(|(_, format)| query.text(format).err());
        lacking
            .map(str::to_owned)
            .or_else(|| Some(format!("`{}`", operator()?)))
            .or_else(|| Some(format()?.to_string()))
    }

    /// How many cases one process takes.
    pub(super) fn batch(&self) -> usize {
        match self.0 {
            Driver::Peer(Peer::NuSmv) => 50,
            Driver::Template(_) if !self.uses("{batch}") => 1,
            _ => 250,
        }
    }

    /// The error for a tool that is not there.
    pub(super) fn missing(&self, why: &str) -> Error {
        Error::MissingTool(match self.peer() {
            Some(peer) => format!(
                "{} is not installed: {why}\n{}; `scripts/install-peers DIR` in certl's repository installs all four peers",
                peer.name(),
                peer.installation()
            ),
            None => why.to_owned(),
        })
    }

    /// Writes the tool's input for some cases that it does not lack.
    pub(super) fn prepare(&self, cases: &[&Case], folder: &Path) -> Result<Invocation, Error> {
        let queries = queries(cases);
        let words = match &self.0 {
            Driver::Template(words) => return self.fill(words, &queries, folder),
            Driver::Peer(peer) if let Some(script) = peer.script() => {
                protocol::write(
                    folder,
                    "certl_protocol.py",
                    include_str!("adapters/certl_protocol.py"),
                )?;
                protocol::write(folder, "adapter.py", script)?;
                for (id, query) in queries.iter().enumerate().filter(|_| *peer == Peer::Storm) {
                    protocol::write_query(folder, id, query, Format::Tra)?;
                    protocol::write_query(folder, id, query, Format::Lab)?;
                }
                ["python3", "-B", "adapter.py", protocol::write_batch(folder, &queries)?]
                    .map(String::from)
                    .into()
            }
            Driver::Peer(_) => [vec!["NuSMV".to_owned()], nusmv::prepare(cases, folder)?].concat(),
        };
        Ok(Invocation { words, folder: Some(folder.to_owned()) })
    }

    /// A template runs in the user's directory, where its own relative paths start.
    fn fill(
        &self,
        words: &[String],
        queries: &[&Query],
        folder: &Path,
    ) -> Result<Invocation, Error> {
        let path = |name: &str| folder.join(name).to_string_lossy().into_owned();
        let mut values: Vec<(&str, String)> = Vec::new();
        match queries {
            [query] if !self.uses("{batch}") => {
                for (placeholder, format) in self.formats() {
                    values.push((
                        placeholder,
                        path(&protocol::write_query(folder, 0, query, format)?),
                    ));
                }
                values.extend([
                    ("{deadlocks}", query.deadlocks.to_string()),
                    ("{formula}", query.formula.to_string()),
                ]);
            }
            _ => values.push(("{batch}", path(protocol::write_batch(folder, queries)?))),
        }
        let fill = |word: &String| {
            values
                .iter()
                .fold(word.clone(), |word, (placeholder, value)| word.replace(placeholder, value))
        };
        Ok(Invocation { words: words.iter().map(fill).collect(), folder: None })
    }

    /// How many cases the output so far answers.
    pub(super) fn progress(&self, cases: &[&Case], output: &str) -> usize {
        match self.peer() {
            Some(Peer::NuSmv) => nusmv::progress(output),
            _ if self.batch() == 1 => 0,
            _ => protocol::read_batch(output, &queries(cases), false).iter().flatten().count(),
        }
    }

    /// The answer to each case that the run answered.
    pub(super) fn answers(&self, cases: &[&Case], run: &Run) -> Vec<Option<Answer>> {
        match (self.peer(), &queries(cases)[..]) {
            (Some(Peer::NuSmv), _) => nusmv::answers(cases, run),
            (_, [query]) if self.batch() == 1 => {
                let mut lines = run.stdout.lines().rev().filter(|_| run.exited());
                vec![lines.find_map(|line| Answer::read(line, query.structure.states.len()))]
            }
            (_, queries) => protocol::read_batch(&run.stdout, queries, run.exited()),
        }
    }

    fn uses(&self, placeholder: &str) -> bool {
        matches!(&self.0, Driver::Template(words) if words.iter().any(|word| word.contains(placeholder)))
    }

    fn formats(&self) -> impl Iterator<Item = (&'static str, Format)> {
        protocol::FILES.into_iter().filter(|file| self.uses(file.0))
    }
}

fn queries<'a>(cases: &[&'a Case]) -> Vec<&'a Query> {
    cases
        .iter()
        .filter_map(|case| if let Case::Query(query) = case { Some(query) } else { None })
        .collect()
}

//! A model checker that certl drives: a peer, any command, or a checker in this process.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use super::answer::Answer;
use super::checker::{Checker, Named};
use super::process::{Invocation, Run};
use super::protocol::{FILES, Input, WORDS};
use super::{Peer, nusmv, protocol};
use crate::{Case, Error, Operator};

/// A model checker to compare with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tool(Driver);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Driver {
    Peer(Peer),
    Template(Vec<String>),
    InProcess(Named),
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
        match tool.uses("{batch}") {
            true if tool.placeholders().next().is_some() => {
                Err(wrong("has `{batch}`, which goes with no other placeholder"))
            }
            false if !tool.reads_a_model() && !tool.uses("{formula}") => Err(wrong(&format!(
                "names no input; use {{batch}}, {{formula}}, or some of {}",
                FILES.join(" ")
            ))),
            _ => Ok(tool),
        }
    }

    /// A checker in this process, under a name for reports.
    pub fn in_process(name: impl Into<String>, checker: impl Checker + 'static) -> Tool {
        let checker: Arc<dyn Checker> = Arc::new(checker);
        Tool(Driver::InProcess(Named { name: name.into(), checker: AssertUnwindSafe(checker) }))
    }

    /// The name of the peer or the checker, or the command.
    pub fn name(&self) -> String {
        match &self.0 {
            Driver::Peer(peer) => peer.name().to_owned(),
            Driver::Template(words) => words.join(" "),
            Driver::InProcess(named) => named.name.clone(),
        }
    }

    /// Whether the tool can be given an operator.
    pub fn has(&self, operator: Operator) -> bool {
        match &self.0 {
            Driver::Peer(peer) => peer.has(operator),
            Driver::InProcess(named) => named.checker.has(operator),
            Driver::Template(_) => {
                !(operator.is_past() && (self.uses("{xml}") || self.uses("{contest}")))
            }
        }
    }

    /// The peer, if this is one.
    pub fn peer(&self) -> Option<Peer> {
        if let Driver::Peer(peer) = self.0 { Some(peer) } else { None }
    }

    pub(super) fn checker(&self) -> Option<&Named> {
        if let Driver::InProcess(named) = &self.0 { Some(named) } else { None }
    }

    /// What keeps a case from the tool, if anything does.
    pub(super) fn lacks(&self, case: &Case) -> Option<String> {
        let lacking = match (self.peer(), case) {
            (Some(peer), _) => peer.lacks(case),
            (None, Case::Program(_)) => Some(protocol::kind(case)),
            (None, Case::Formula(_)) => None,
            (None, _) if self.checker().is_some() => None,
            (None, _) => (!self.reads_a_model() && !self.uses("{batch}"))
                .then_some("models, since the command names no file"),
        };
        let operator =
            || case.formula()?.nodes().iter().filter_map(Operator::of).find(|&op| !self.has(op));
        lacking.map(str::to_owned).or_else(|| Some(format!("`{}`", operator()?))).or_else(|| {
            self.placeholders().find_map(|placeholder| Input::of(placeholder, case).err())
        })
    }

    /// How many cases one process takes.
    pub(super) fn batch(&self) -> usize {
        match self.0 {
            Driver::Peer(Peer::NuSmv) => 50,
            Driver::InProcess(_) => 1,
            Driver::Template(_) if !self.uses("{batch}") => 1,
            _ => 250,
        }
    }

    /// The error for a tool that is not there.
    pub(super) fn missing(&self, why: &str) -> Error {
        Error::MissingTool(match self.peer() {
            Some(peer) => format!(
                "{} is not installed: {why}\n{}; `scripts/install-peers DIR` in certl's repository installs every peer",
                peer.name(),
                peer.installation()
            ),
            None => why.to_owned(),
        })
    }

    /// Writes the tool's input for some cases that it does not lack.
    pub(super) fn prepare(&self, cases: &[&Case], folder: &Path) -> Result<Invocation, Error> {
        let words = match &self.0 {
            Driver::Template(words) => return self.fill(words, cases, folder),
            Driver::InProcess(_) => unreachable!("a checker in this process is called, not run"),
            Driver::Peer(peer) if let Some(script) = peer.script() => {
                protocol::write(
                    folder,
                    "certl_protocol.py",
                    include_str!("adapters/certl_protocol.py"),
                )?;
                protocol::write(folder, "adapter.py", script)?;
                for (id, case) in cases.iter().enumerate().filter(|_| *peer == Peer::Storm) {
                    protocol::write_input(folder, id, "{tra}", case)?;
                    protocol::write_input(folder, id, "{lab}", case)?;
                }
                ["python3", "-B", "adapter.py", protocol::write_batch(folder, cases)?]
                    .map(String::from)
                    .into()
            }
            Driver::Peer(_) => [vec!["NuSMV".to_owned()], nusmv::prepare(cases, folder)?].concat(),
        };
        Ok(Invocation { words, folder: Some(folder.to_owned()) })
    }

    /// A template runs in the user's directory, where its own relative paths start.
    fn fill(&self, words: &[String], cases: &[&Case], folder: &Path) -> Result<Invocation, Error> {
        let mut values: Vec<(&str, String)> = Vec::new();
        match cases {
            [case] if !self.uses("{batch}") => {
                for placeholder in self.placeholders() {
                    values
                        .push((placeholder, protocol::write_input(folder, 0, placeholder, case)?));
                }
            }
            _ => {
                let path = folder.join(protocol::write_batch(folder, cases)?);
                values.push(("{batch}", path.to_string_lossy().into_owned()));
            }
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
            _ => protocol::read_batch(output, cases, false).iter().flatten().count(),
        }
    }

    /// The answer to each case that the run answered.
    pub(super) fn answers(&self, cases: &[&Case], run: &Run) -> Vec<Option<Answer>> {
        match (self.peer(), cases) {
            (Some(Peer::NuSmv), _) => nusmv::answers(cases, run),
            (_, [case]) if self.batch() == 1 => {
                let mut lines = run.stdout.lines().rev().filter(|_| run.exited());
                vec![lines.find_map(|line| Answer::read(line, case))]
            }
            _ => protocol::read_batch(&run.stdout, cases, run.exited()),
        }
    }

    fn uses(&self, placeholder: &str) -> bool {
        matches!(&self.0, Driver::Template(words) if words.iter().any(|word| word.contains(placeholder)))
    }

    fn reads_a_model(&self) -> bool {
        FILES.iter().any(|placeholder| self.uses(placeholder))
    }

    /// The placeholders for one case that the command has.
    fn placeholders(&self) -> impl Iterator<Item = &'static str> {
        FILES.into_iter().chain(WORDS).filter(|placeholder| self.uses(placeholder))
    }
}

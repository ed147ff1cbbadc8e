//! Runs the checker's program.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use certl_certificate::symbolic::SymbolicProof;
use certl_certificate::{Certificate, Evidence, Proof};
use certl_model::Question;
use certl_report::Failure;

use crate::export::export;
use crate::reply::Reply;

/// The time between two looks at the program's limits.
const INTERVAL: Duration = Duration::from_millis(5);

/// The program that is extracted from the proofs, with limits on its run.
#[derive(Clone, Debug)]
pub struct Checker {
    /// The program.
    pub program: PathBuf,
    /// When to stop it.
    pub deadline: Option<Instant>,
    /// The bytes that it may take. This is watched on Linux only.
    pub memory: Option<u64>,
}

impl Checker {
    /// The program at this path, with no limits.
    pub fn new(program: impl Into<PathBuf>) -> Checker {
        Checker { program: program.into(), deadline: None, memory: None }
    }

    /// What the checker makes of a certificate.
    pub fn confirm(&self, question: &Question, certificate: Certificate) -> Result<Reply, Failure> {
        let Some(text) = export(question)? else {
            return Ok(Reply::of_another_model(question));
        };
        let offers = offers(&certificate);
        let input = [text.into_bytes(), explicit_part(certificate).to_bytes()];
        let output = self.run(&input)?;
        let text = String::from_utf8_lossy(&output.stdout);
        if let Some(cause) = text.lines().find_map(|line| line.strip_prefix("rejected ")) {
            return Err(Failure::rejected(cause));
        }
        let reply = Reply::read(question, &text).filter(|_| output.status.success());
        reply.map(|reply| reply.with_offers(question, &offers)).ok_or_else(|| {
            let cause = String::from_utf8_lossy(&output.stderr);
            Failure::rejected(format!("the checker gave no answer ({}): {cause}", output.status))
        })
    }

    fn run(&self, input: &[Vec<u8>]) -> Result<Output, Failure> {
        let cannot_run = |error: io::Error| {
            let program = self.program.display();
            Failure::bad_input(format!("cannot run {program}: {error}; `verified/build` makes it"))
        };
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(cannot_run)?;
        let mut stdin = child.stdin.take().expect("it is piped");
        let stdout = child.stdout.take().expect("it is piped");
        let (sender, receiver) = channel();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                // The program reads all its input before it writes. If it ends first, it has no reply.
                _ = input.iter().try_for_each(|part| {
                    writeln!(stdin, "{}", part.len())?;
                    stdin.write_all(part)
                });
                drop(stdin);
                sender.send(io::read_to_string(stdout).unwrap_or_default())
            });
            loop {
                match receiver.recv_timeout(INTERVAL) {
                    Err(RecvTimeoutError::Timeout) => self.enforce_limits(&mut child)?,
                    reply => {
                        let stdout = reply.unwrap_or_default().into_bytes();
                        let output = child.wait_with_output().map_err(cannot_run)?;
                        return Ok(Output { stdout, ..output });
                    }
                }
            }
        })
    }

    fn enforce_limits(&self, child: &mut Child) -> Result<(), Failure> {
        let passed = if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            "time"
        } else if self.memory.is_some_and(|most| resident(child).is_some_and(|size| size > most)) {
            "memory"
        } else {
            return Ok(());
        };
        _ = child.kill();
        _ = child.wait();
        Err(Failure::rejected(format!("rule `limit`: the {passed} limit was reached")))
    }
}

/// The bytes of a process that are in memory.
fn resident(child: &Child) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    size.trim().strip_suffix(" kB")?.parse().ok().map(|kibibytes: u64| kibibytes * 1024)
}

/// The texts of the properties for which a certificate offers an answer.
fn offers(certificate: &Certificate) -> Vec<String> {
    let Certificate::Check(check) = certificate else { return Vec::new() };
    let subject = |proof: &Proof| match &proof.evidence {
        Evidence::Offer(offer) => Some(offer.subject.0.clone()),
        _ => None,
    };
    check.proofs.iter().filter_map(subject).collect()
}

/// The certificate with an empty symbolic proof in place of each that is not explicit, so that the
/// checker's decoder need not know the other kinds. Their conclusions stay, to tell what is missing.
fn explicit_part(mut certificate: Certificate) -> Certificate {
    if let Certificate::Check(check) = &mut certificate {
        for proof in &mut check.proofs {
            if !matches!(proof.evidence, Evidence::Explicit(_)) {
                proof.evidence = Evidence::Symbolic(SymbolicProof::default());
            }
        }
    }
    certificate
}

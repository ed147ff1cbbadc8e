//! certl as its users meet it: through the binaries, a shell and a browser.

#![cfg(unix)]

mod action;
mod browser;
mod cases;
mod compare;
mod compatibility;
mod contract;
mod corpus;
mod crosscheck;
mod explain;
mod faults;
mod generate;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod nets;
mod notations;
mod nothing_lost;
mod project;
mod report;
#[cfg(target_os = "linux")]
mod search;
mod steps;
mod terminal;
mod traces;
mod trust;
mod vacuity;
mod verified;
mod warnings;
mod witnesses;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

const CERTL: &str = env!("CARGO_BIN_EXE_certl");
const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

const LAMP: &str = "init on\non {lit} -> off\noff {} -> on\n";

/// How a command ended.
#[derive(Debug)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let code = output.status.code().unwrap_or_else(|| panic!("{}: {err}", output.status));
        Ran { code, out, err }
    }
}

impl Ran {
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:?}"))
    }

    #[track_caller]
    fn expect(self, code: i32, text: &str) -> Ran {
        assert!(
            self.code == code && (self.out.contains(text) || self.err.contains(text)),
            "exit {}\n{}{}",
            self.code,
            self.out,
            self.err
        );
        self
    }
}

/// A scratch folder to run commands in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A folder with a link to each part of the repository, so that new files land outside that.
    fn like_the_repository() -> Folder {
        let folder = Folder::with(&[]);
        for entry in Path::new(REPOSITORY).read_dir().unwrap().map(Result::unwrap) {
            if entry.path().is_dir() {
                std::os::unix::fs::symlink(entry.path(), folder.0.path().join(entry.file_name()))
                    .unwrap();
            }
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The names of the files in it.
    fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs a line of bash, with the binaries under test first on the PATH.
    fn shell(&self, line: &str) -> Ran {
        let binaries = Path::new(CERTL).parent().unwrap().display();
        let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
        self.command("bash").args(["-c", line]).env("PATH", path).output().unwrap().into()
    }

    /// Runs `certl` with the words of `line`, and then `more`.
    fn certl(&self, line: &str, more: &[&str]) -> Ran {
        self.command(CERTL).args(line.split_whitespace()).args(more).output().unwrap().into()
    }
}

fn corpus(path: &str) -> String {
    format!("{REPOSITORY}/corpus/{path}")
}

/// The files below a folder of the repository, as paths from its root.
fn files_below(folder: &str) -> Vec<String> {
    let mut files = Vec::new();
    for entry in Path::new(REPOSITORY).join(folder).read_dir().unwrap().map(Result::unwrap) {
        let path = format!("{folder}/{}", entry.file_name().display());
        files.extend(if entry.path().is_dir() { files_below(&path) } else { vec![path] });
    }
    files.sort();
    files
}

/// Whether stored outputs are to be written again, in place of being compared.
fn is_blessing() -> bool {
    std::env::var_os("CERTL_BLESS").is_some()
}

/// Says what is not tested. The test harness would hide `eprintln!` of a test that passes.
fn skip(what: &str) {
    std::io::Write::write_all(&mut std::io::stderr(), format!("skipped {what}\n").as_bytes())
        .unwrap();
}

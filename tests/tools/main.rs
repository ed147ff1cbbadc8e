//! Explanations, vacuity, the generating commands and the CI script, through the binary.

#[cfg(unix)]
mod action;
mod crosscheck;
mod explain;
mod generate;
mod vacuity;
mod witnesses;

use std::process::{Command, Output};

use tempfile::TempDir;

const CERTL: &str = env!("CARGO_BIN_EXE_certl");
const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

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
        Ran { code: output.status.code().unwrap(), out, err }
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

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs `certl` with the words of `line`, and then `more`.
    fn certl(&self, line: &str, more: &[&str]) -> Ran {
        self.command(CERTL).args(line.split_whitespace()).args(more).output().unwrap().into()
    }
}

fn corpus(path: &str) -> String {
    format!("{REPOSITORY}/corpus/{path}")
}

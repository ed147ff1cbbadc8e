//! Runs another program, with no shell and under a time limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Error;

/// A program that prints more than this is stopped.
const MAX_OUTPUT: u64 = 64 << 20;

/// A program with its arguments.
#[derive(Clone, Debug)]
pub(super) struct Invocation {
    pub words: Vec<String>,
    /// The working directory, if not ours.
    pub folder: Option<PathBuf>,
}

/// How a run ended, and what it printed.
pub(super) struct Run {
    /// None if the time ran out.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
}

impl Invocation {
    /// The same as a line for a shell.
    pub fn line(&self) -> String {
        let command = shell_words::join(&self.words);
        match &self.folder {
            Some(folder) => {
                format!("cd {} && {command}", shell_words::quote(&folder.to_string_lossy()))
            }
            None => command,
        }
    }

    /// Runs the program until it ends, or until `patience` passes in which `answers` finds nothing
    /// new in its output. The output goes to files in `scratch`: unlike a pipe, a file neither
    /// blocks the program nor keeps us waiting for one that it left behind.
    pub fn run(
        &self,
        scratch: &Path,
        patience: Duration,
        stop: &AtomicBool,
        answers: impl Fn(&str) -> usize,
    ) -> Result<Run, Error> {
        let (out, err) = (scratch.join("stdout.txt"), scratch.join("stderr.txt"));
        let create = |path: &Path| File::create(path).map_err(Error::at(path));
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .stdin(Stdio::null())
            .stdout(create(&out)?)
            .stderr(create(&err)?);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let cannot_start =
            |cause| Error::MissingTool(format!("cannot run `{}`: {cause}", self.words[0]));
        let mut child = Running(command.spawn().map_err(cannot_start)?);

        let (mut since, mut answered, mut pause) = (Instant::now(), 0, Duration::from_micros(500));
        let status = loop {
            let is_flooding =
                |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT);
            match child.0.try_wait().map_err(Error::at(scratch))? {
                Some(status) => break Some(status),
                None if stop.load(Ordering::Relaxed) => return Err(Error::Interrupted),
                None if is_flooding(&out) || is_flooding(&err) => {
                    break Some(child.end().map_err(Error::at(scratch))?);
                }
                None if since.elapsed() < patience => {}
                None => match answers(&read(&out)?) {
                    more if more > answered => (since, answered) = (Instant::now(), more),
                    _ => break None,
                },
            }
            std::thread::sleep(pause);
            pause = pause.mul_f32(1.2).min(Duration::from_millis(20));
        };
        drop(child);
        Ok(Run { status, stdout: read(&out)?, stderr: read(&err)? })
    }
}

impl Run {
    /// Whether the program ended by itself, whatever its exit code.
    pub fn exited(&self) -> bool {
        self.status.is_some_and(|status| status.code().is_some())
    }

    /// How it ended, with the last thing that it said.
    pub fn last_words(&self) -> String {
        let said = [&self.stderr, &self.stdout]
            .into_iter()
            .find_map(|text| text.lines().rfind(|line| !line.trim().is_empty()));
        let said: String = said.unwrap_or("no output").trim().chars().take(300).collect();
        format!(
            "{said} ({})",
            self.status.map_or("out of time".into(), |status| status.to_string())
        )
    }
}

fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_OUTPUT).read_to_end(&mut bytes))
        .map_err(Error::at(path))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A child that does not outlive its owner.
struct Running(Child);

impl Running {
    fn end(&mut self) -> io::Result<ExitStatus> {
        // Until the child is reaped, its number cannot pass to a process that is not ours.
        if self.0.try_wait()?.is_none() {
            #[cfg(unix)]
            rustix::process::kill_process_group(
                rustix::process::Pid::from_child(&self.0),
                rustix::process::Signal::KILL,
            )
            .ok();
            self.0.kill()?;
        }
        self.0.wait()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.end().ok();
    }
}

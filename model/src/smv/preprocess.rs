//! Runs the C preprocessor on a program, as NuSMV's `-pre cpp` does.

use std::collections::BTreeSet;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::str::FromStr;

use super::syntax::Marker;
use crate::{Error, Input, Source};

/// The most bytes that the preprocessor may write, since macros can expand exponentially.
const MAX_OUTPUT: u64 = 1 << 30;

/// The most bytes of the preprocessor's messages that are shown.
const MAX_MESSAGES: u64 = 2000;

/// The input is C whatever its name. Nothing of this machine comes in, neither macros such as
/// `linux` nor headers. There are no warnings, since an apostrophe in a comment would get one.
const CPP_OPTIONS: [&str; 6] = ["-x", "c", "-undef", "-nostdinc", "-w", "-"];

/// A program that rewrites an SMV file before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preprocessor {
    /// `cpp`, from the `PATH`.
    Cpp,
}

impl FromStr for Preprocessor {
    type Err = String;

    fn from_str(name: &str) -> Result<Preprocessor, String> {
        match name {
            "cpp" => Ok(Preprocessor::Cpp),
            _ => Err("the only preprocessor is cpp".to_owned()),
        }
    }
}

impl Preprocessor {
    /// The name on the command line, which is that of the program.
    pub fn name(self) -> &'static str {
        "cpp"
    }

    /// The text that results, and the records of the source, of the files that it includes, and
    /// of that text. No shell is involved, and no argument comes from the user.
    pub fn run(self, source: &Source) -> Result<(Source, Vec<Input>), Error> {
        let Input { path, file, .. } = source.input();
        let folder = file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        // The text goes to standard input, so that it is the very one that was decoded and hashed.
        let text =
            format!("#line 1 \"{}\"\n{}\n", path.replace(['\\', '"', '\n'], "_"), source.text());
        let output = self
            .expand(&text, folder)
            .map_err(|why| Error::in_file(path, format!("`{}` failed: {why}", self.name())))?;
        let result = Source::decode(format!("{path} after {}", self.name()), output)?;

        let markers = result.text().lines().filter_map(Marker::read);
        let included: BTreeSet<&str> =
            markers.filter(|marker| marker.enters_file).filter_map(|marker| marker.file).collect();
        let mut inputs = vec![source.input().clone()];
        // Names such as `<built-in>` are the preprocessor's own.
        for file in included.into_iter().filter(|file| !file.starts_with('<')) {
            inputs.push(Source::read(folder.join(file))?.input().clone());
        }
        inputs.push(result.input().clone());
        Ok((result, inputs))
    }

    fn expand(self, text: &str, folder: &Path) -> io::Result<Vec<u8>> {
        let mut child = Command::new(self.name())
            .args(CPP_OPTIONS)
            .current_dir(Path::new(".").join(folder))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (output, messages) = exchange(&mut child, text);
        let status = child.wait()?;
        match output? {
            output if status.success() => Ok(output),
            _ => Err(io::Error::other(format!("{status}\n{}", messages.trim_end()))),
        }
    }
}

/// Writes the text to a child, and gives its output and the start of its messages. Each pipe has
/// a thread of its own, so that none can fill up and block the child.
fn exchange(child: &mut Child, text: &str) -> (io::Result<Vec<u8>>, String) {
    let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let (Some(mut stdin), Some(stdout), Some(mut stderr)) = pipes else {
        return (Err(io::Error::other("it has no pipes")), String::new());
    };
    std::thread::scope(|scope| {
        // If the child stops reading, its status says why.
        scope.spawn(move || _ = stdin.write_all(text.as_bytes()));
        let messages = scope.spawn(move || {
            let mut start = Vec::new();
            _ = (&mut stderr).take(MAX_MESSAGES).read_to_end(&mut start);
            _ = io::copy(&mut stderr, &mut io::sink());
            String::from_utf8_lossy(&start).into_owned()
        });
        let mut output = Vec::new();
        // This closes the pipe, which ends a child that would write more.
        let read = stdout.take(MAX_OUTPUT + 1).read_to_end(&mut output);
        let output = match read {
            Ok(length) if length as u64 > MAX_OUTPUT => {
                Err(io::Error::other(format!("its output is over {} GiB", MAX_OUTPUT >> 30)))
            }
            read => read.map(|_| output),
        };
        (output, messages.join().unwrap_or_default())
    })
}

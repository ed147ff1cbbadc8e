//! Faults in the input, with their place.

use std::fmt::{self, Display, Formatter};

/// A fault in the input. It prints as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The file, or the option, that the input came from.
    pub origin: Option<String>,
    /// The line and the column, both from 1.
    pub position: Option<(usize, usize)>,
    /// The cause, and what to do about it.
    pub message: String,
}

impl Error {
    /// A fault that has no place.
    pub fn new(message: impl Into<String>) -> Error {
        Error { origin: None, position: None, message: message.into() }
    }

    /// A fault of a whole file.
    pub fn in_file(origin: impl Display, message: impl Into<String>) -> Error {
        Error { origin: Some(origin.to_string()), ..Error::new(message) }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match (&self.origin, self.position) {
            (Some(origin), Some((line, column))) => write!(f, "{origin}:{line}:{column}: ")?,
            (Some(origin), None) => write!(f, "{origin}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The end of a message about an unknown name: ``; did you mean `x`?``, or nothing.
pub fn suggestion<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let lower = name.to_lowercase();
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    let comparable = |other: &S| name.len() <= 200 && other.as_ref().len().abs_diff(name.len()) < 8;
    known
        .into_iter()
        .take(1_000_000)
        .filter(comparable)
        .map(|other| (distance(other.as_ref()), other))
        .filter(|(distance, _)| *distance <= 1 + name.len() / 3)
        .min_by_key(|(distance, _)| *distance)
        .map_or(String::new(), |(_, other)| format!("; did you mean `{}`?", other.as_ref()))
}

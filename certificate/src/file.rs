//! The file format. This is the only module that knows of bincode.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};

use crate::CheckCertificate;

const MAGIC: &[u8; 8] = b"\x89CERTL\r\n";

/// The version of the format that this release writes.
pub const FORMAT_VERSION: u32 = 1;

/// A whole certificate file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Certificate {
    /// Proofs about a model.
    Check(CheckCertificate),
    /// Proofs about formulas alone.
    Equivalence(crate::equivalence::EquivalenceCertificate),
    /// Proofs about two models.
    Comparison(Box<crate::comparison::ComparisonCertificate>),
}

/// Why some bytes are no certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    /// The magic number is missing.
    #[error("this is not a certl certificate, or was copied as text")]
    Magic,
    /// The format is one that this release does not know.
    #[error("the format has version {0}, and this release reads version {FORMAT_VERSION}")]
    Version(u32),
    /// The checksum does not match.
    #[error("the file is cut off or damaged: its checksum does not match")]
    Checksum,
    /// The contents do not follow the format.
    #[error("{0}")]
    Contents(String),
}

impl Certificate {
    /// The file: the magic number, the version, the contents and a SHA-256 of all three.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes()].concat();
        bincode::serde::encode_into_std_write(self, &mut bytes, bincode::config::standard())
            .expect("the types have known lengths, and writing to memory cannot fail");
        let checksum = Sha256::digest(&bytes);
        bytes.extend(checksum);
        bytes
    }

    /// Reads a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate, Malformed> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(Malformed::Magic)?;
        let (version, rest) = rest.split_first_chunk().ok_or(Malformed::Checksum)?;
        if u32::from_le_bytes(*version) != FORMAT_VERSION {
            return Err(Malformed::Version(u32::from_le_bytes(*version)));
        }
        let (contents, checksum) = rest.split_last_chunk::<32>().ok_or(Malformed::Checksum)?;
        if Sha256::digest(&bytes[..bytes.len() - 32])[..] != checksum[..] {
            return Err(Malformed::Checksum);
        }
        match bincode::serde::borrow_decode_from_slice(contents, bincode::config::standard()) {
            Ok((certificate, length)) if length == contents.len() => Ok(certificate),
            Ok(_) => Err(Malformed::Contents("bytes follow the end of the contents".to_owned())),
            Err(error) => Err(Malformed::Contents(format!("the contents do not decode: {error}"))),
        }
    }
}

/// A string that is read as a slice of the file first. bincode would allocate a plain `String` by
/// its length field, before it knows whether so many bytes follow.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
pub struct Text(pub String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Text, D::Error> {
        <&str>::deserialize(deserializer).map(Text::from)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text(text.to_owned())
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Bytes that are read as a slice of the file first, as [`Text`] is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bytes, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Bytes(bytes.to_vec()))
    }
}

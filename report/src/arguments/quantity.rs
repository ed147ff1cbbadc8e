//! Readers for the times and sizes in limits.

use std::time::Duration;

/// Reads a time in seconds, such as `2` or `0.5`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let number =
        text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds| seconds > 0.0);
    let time = number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a positive number of seconds".to_owned())
}

/// Reads a number of bytes, such as `500M`, `1.5GB` or `4GiB`. Each unit is 1024 of the one before.
pub fn size(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(n, p)| n * 1024_f64.powi(p as i32));
    let bytes = bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64);
    bytes.ok_or_else(|| "expected a size such as 500M or 4G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, bytes) in
            [("100", 100), ("2k", 2048), ("500MB", 500 << 20), ("1.5 GiB", 3 << 29)]
        {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "G", "-1G", "0", "4X", "nan"] {
            assert!(size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_timeout_is_positive_and_finite() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["0", "-1", "inf", "NaN", "soon"].iter().all(|text| seconds(text).is_err()));
    }
}

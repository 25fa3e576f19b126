//! Sizes in bytes, as `--max-memory` takes them.

/// Reads a positive number and a unit, such as `512M` or `1.5 GiB`, and rounds down to whole bytes.
///
/// K, M, G and T are powers of 1024, in either case, and with or without B or iB.
pub fn bytes(text: &str) -> Result<u64, String> {
    // `parse_size` is asked only for the unit. It would refuse `.5G`, and round to the nearest byte.
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let units = parse_size::Config::new().with_binary();
    let bytes_a_unit = units.parse_size(format!("1{unit}"));
    match (number.trim().parse::<f64>(), bytes_a_unit) {
        (Ok(number), Ok(bytes_a_unit)) if number.is_finite() && number > 0.0 => {
            Ok((number * bytes_a_unit as f64) as u64)
        }
        _ => Err("expected a size like 512M or 4G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_is_a_power_of_1024_however_it_is_spelled() {
        for (letter, bits) in [("", 0), ("K", 10), ("M", 20), ("G", 30), ("T", 40)] {
            for ending in ["", "B", "i", "iB"] {
                for space in ["", " "] {
                    let text = format!("3{space}{letter}{ending}");
                    for text in [text.to_lowercase(), text.to_uppercase(), text] {
                        assert_eq!(bytes(&text), Ok(3 << bits), "{text}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_number_may_be_any_positive_float() {
        for (text, value) in [
            ("1.5G", 3 << 29),
            (".5G", 1 << 29),
            ("2.G", 2 << 30),
            ("+2G", 2 << 30),
            (" 2G", 2 << 30),
            ("0.7K", 716),
            ("1e9", 1_000_000_000),
            ("1E3k", 1_024_000),
            ("1e30", u64::MAX),
        ] {
            assert_eq!(bytes(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["", "G", "0", "0G", "-1G", "inf", "NaN", "1e999", "4X", "4é"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }
}

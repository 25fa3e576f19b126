//! A *shard* is the part of a sweep's seeds that one run takes, such as one task of a job array.

use serde::{Deserialize, Serialize};

/// Shard K of N takes the seeds whose index is K modulo N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    /// The one shard of a sweep that is not split.
    pub const WHOLE: Self = Self {
        number: 0,
        count: 1,
    };

    pub fn holds(&self, index: usize) -> bool {
        index % self.count == self.number
    }

    fn parse(text: &str) -> Option<Self> {
        let (number, count) = text.split_once('/')?;
        let number = number.parse().ok()?;
        let count = count.parse().ok()?;
        (number < count).then_some(Self { number, count })
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or_else(|| "a shard is K/N, with K from 0 to N - 1".into())
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        format!("{}/{}", shard.number, shard.count)
    }
}

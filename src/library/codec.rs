//! Sending messages with the code that a certificate describes.

use num_bigint::BigUint;

use super::user_index;
use crate::certificate::{Certificate, Codebook};
use crate::engine::Engine;
use crate::error::Result;

/// The encoder and the decoder of a certificate's code. Keep it: its tables are built only once.
///
/// The word that a certificate gives a message is the same in every release.
///
/// ```
/// use cosidon::{Backend, BigUint, Codec, Engine, Options, Seed};
///
/// let engine = Engine::new(Backend::Cpu)?;
/// let seed = Seed::new(vec![vec![1, 2, 3], vec![0, 3]], None)?;
/// let codec = Codec::new(&engine, &cosidon::improve(&engine, &seed, &Options::default())?)?;
///
/// let messages = [5u8, 7].map(BigUint::from);
/// let first = codec.encode(&engine, 1, &messages[0])?;
/// let second = codec.encode(&engine, 2, &messages[1])?;
/// let sum = Vec::from_iter(first.iter().zip(&second).map(|(a, b)| i64::from(a + b)));
/// assert_eq!(codec.decode(&engine, &sum)?, messages);
/// # Ok::<(), cosidon::Error>(())
/// ```
pub struct Codec {
    codebook: Codebook,
    users: usize,
}

impl Codec {
    /// Checks the certificate, which must rest on codewords and not on weight distributions.
    pub fn new(engine: &Engine, certificate: &Certificate) -> Result<Self> {
        Ok(Self {
            codebook: Codebook::new(certificate, &engine.watch())?,
            users: certificate.seed().users(),
        })
    }

    /// The codeword that a user sends for a message, with a 0 or a 1 for each coordinate.
    ///
    /// Users are numbered from 1, and messages from 0 to the user's size less 1.
    pub fn encode(&self, engine: &Engine, user: usize, message: &BigUint) -> Result<Vec<u8>> {
        let index = user_index(user, self.users)?;
        self.codebook
            .encode(index, message.clone(), &engine.watch())
    }

    /// Every user's message, from the sum of their codewords.
    ///
    /// The error is of kind [`Negative`](crate::ErrorKind::Negative) if no codewords have that sum.
    pub fn decode(&self, engine: &Engine, sum: &[i64]) -> Result<Vec<BigUint>> {
        self.codebook.decode(sum, &engine.watch())
    }
}

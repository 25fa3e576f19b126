//! Turns a set of differences in {−1,0,1}^d into the graph on the words that have those differences.
//!
//! Whether x and y conflict depends only on y − x. So the adjacency matrix is tiled by *squares* of
//! 64 × 64, one kind for each difference in the coordinates above the sixth, and a square is tiled by
//! *blocks* of 8 × 8, one kind for each difference in the three coordinates below those.

use std::array::from_fn;

use super::graph::Graph;
use super::packed::word_offsets;
use crate::search::budget::Meter;

/// The coordinates that vary within a block.
pub const LOW: usize = 3;
/// The coordinates that vary within a square.
pub const SQUARE_DIMENSION: usize = 6;
const BLOCKS_IN_SQUARE: usize = 27;

/// For each of eight words, a byte with the words that it conflicts with.
type Block = [u8; 8];
/// For each of 64 words, the words that it conflicts with.
type Square = [u64; 64];

pub struct Squares {
    /// For each difference in the third coordinate, from the nine bits for the first two to the
    /// conflicts that they cause in a block.
    layers: Box<[[u64; 512]; 3]>,
    /// Each value of the coordinates above the sixth, read in base 3.
    offsets: Vec<usize>,
    blocks: Vec<Block>,
    squares: Vec<Square>,
}

impl Squares {
    /// The dimension is at least `SQUARE_DIMENSION`.
    pub fn new(dimension: usize) -> Self {
        let mut layers = Box::new([[0; 512]; 3]);
        for x in 0..8 {
            for y in 0..8 {
                let digit = |j: usize| 1 + (y >> j & 1) - (x >> j & 1);
                for (nine_bits, block) in layers[digit(2)].iter_mut().enumerate() {
                    let conflict = nine_bits >> (digit(0) + 3 * digit(1)) & 1;
                    *block |= (conflict as u64) << (8 * x + y);
                }
            }
        }
        let top = dimension - SQUARE_DIMENSION;
        let squares = 3usize.pow(top as u32);
        Self {
            layers,
            offsets: word_offsets(top, 3),
            blocks: vec![[0; 8]; BLOCKS_IN_SQUARE * squares],
            squares: vec![[0; 64]; squares],
        }
    }

    /// Sets the graph from the first half of the windows, as `Conflicts` keeps them. It has one limb
    /// of 64 words for each value of the coordinates above the sixth.
    pub fn fill<const W: usize>(
        &mut self,
        windows: &[u64],
        graph: &mut Graph<W>,
        meter: &mut Meter,
    ) {
        let last = self.blocks.len() - 1;
        for (place, &window) in windows.iter().enumerate() {
            let block = self.block(window);
            self.blocks[place] = block.to_le_bytes();
            // Complementing both words negates their difference.
            self.blocks[last - place] = block.reverse_bits().to_le_bytes();
        }
        let (groups, _) = self.blocks.as_chunks();
        for (square, blocks) in self.squares.iter_mut().zip(groups) {
            tile(square, blocks);
        }

        let centre = self.squares.len() / 2;
        let (bands, _) = graph.reset().as_chunks_mut::<64>();
        for (band, from) in bands.iter_mut().zip(&self.offsets) {
            let squares: [&Square; W] =
                from_fn(|limb| &self.squares[centre + self.offsets[limb] - from]);
            for (x, neighbours) in band.iter_mut().enumerate() {
                neighbours.limbs = squares.map(|square| square[x]);
            }
        }
        meter.work += (4 * self.blocks.len() + 20 * W * W) as u64;
    }

    fn block(&self, window: u64) -> u64 {
        let mut block = 0;
        for (third, layer) in self.layers.iter().enumerate() {
            // A plane of 5 × 5 bits, of which the first three of the first three rows count.
            let plane = window >> (25 * third);
            let nine_bits = plane & 0o7 | plane >> 2 & 0o70 | plane >> 4 & 0o700;
            block |= layer[nine_bits as usize];
        }
        block
    }
}

/// Lays out the blocks of a square, doubling the length of the rows with each of three coordinates.
///
/// Where x has the bit b, the bits 0 and 1 of y make the differences −b and 1 − b, which are the
/// digits 1 − b and 2 − b in base 3.
fn tile(square: &mut Square, blocks: &[Block; BLOCKS_IN_SQUARE]) {
    let (rows, _) = square.as_chunks_mut::<8>();
    for first in 0..2 {
        let mut pairs = [[0u16; 8]; 9];
        for (k, pair) in pairs.iter_mut().enumerate() {
            let (low, high) = (blocks[3 * k + 1 - first], blocks[3 * k + 2 - first]);
            *pair = from_fn(|x| u16::from(low[x]) | u16::from(high[x]) << 8);
        }
        for second in 0..2 {
            let mut fours = [[0u32; 8]; 3];
            for (k, four) in fours.iter_mut().enumerate() {
                let (low, high) = (pairs[3 * k + 1 - second], pairs[3 * k + 2 - second]);
                *four = from_fn(|x| u32::from(low[x]) | u32::from(high[x]) << 16);
            }
            for third in 0..2 {
                let (low, high) = (fours[1 - third], fours[2 - third]);
                rows[first + 2 * second + 4 * third] =
                    from_fn(|x| u64::from(low[x]) | u64::from(high[x]) << 32);
            }
        }
    }
}

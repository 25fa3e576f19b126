//! Turns a set of differences in {−1,0,1}^d into the graph on the words that have those differences.
//!
//! Whether x and y conflict depends only on y − x, so the adjacency matrix repeats itself, and each
//! distinct part is built only once. The matrix is tiled by *squares* of 64 × 64, one kind for each
//! difference in the coordinates above the sixth. A square is tiled by *blocks* of 8 × 8, one kind for
//! each difference in the fourth to sixth coordinates. A block is looked up from the 27 differences in the
//! three lowest coordinates, which are one strip of the conflict table.

use std::array::from_fn;

use super::graph::ConflictGraph;
use super::packed::word_offsets;
use crate::search::budget::Meter;

/// The coordinates that vary within a block.
pub const BLOCK_DIMENSION: usize = 3;
/// The coordinates that vary within a square.
pub const SQUARE_DIMENSION: usize = 6;
/// The kinds of block in a square: three coordinates each differ by −1, 0 or 1.
const BLOCKS_IN_SQUARE: usize = 27;
/// The subsets of the nine differences in the first two coordinates.
const PLANE_PATTERNS: usize = 1 << 9;
/// The work of looking up one block.
const BLOCK_WORK: usize = 4;
/// The work of copying one square into the graph.
const SQUARE_WORK: usize = 20;

/// For each of eight words, a byte with the words that it conflicts with.
type AdjacencyBlock = [u8; 8];
/// For each of 64 words, the words that it conflicts with.
type AdjacencySquare = [u64; 64];

pub struct Squares {
    /// For each difference in the third coordinate, from the nine bits for the first two to the
    /// conflicts that they cause in a block.
    layers: Box<[[u64; PLANE_PATTERNS]; 3]>,
    /// Each value of the coordinates above the sixth, read in base 3.
    offsets: Vec<usize>,
    blocks: Vec<AdjacencyBlock>,
    squares: Vec<AdjacencySquare>,
}

impl Squares {
    /// The dimension is at least `SQUARE_DIMENSION`.
    pub fn new(dimension: usize) -> Self {
        let mut layers = Box::new([[0; PLANE_PATTERNS]; 3]);
        for x in 0..8 {
            for y in 0..8 {
                // Coordinate j of y − x, plus 1.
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

    /// Sets the graph from the first half of the strips, as `ConflictTable` keeps them. It has one limb
    /// of 64 words for each value of the coordinates above the sixth.
    pub fn fill<const W: usize>(
        &mut self,
        strips: &[u64],
        graph: &mut ConflictGraph<W>,
        meter: &mut Meter,
    ) {
        let last = self.blocks.len() - 1;
        for (place, &strip) in strips.iter().enumerate() {
            let block = self.block(strip);
            self.blocks[place] = block.to_le_bytes();
            // Complementing both words negates their difference.
            self.blocks[last - place] = block.reverse_bits().to_le_bytes();
        }
        let (groups, _) = self.blocks.as_chunks();
        for (square, blocks) in self.squares.iter_mut().zip(groups) {
            tile(square, blocks);
        }

        // A band is the 64 rows of the matrix whose words agree above the sixth coordinate.
        let centre = self.squares.len() / 2;
        let (bands, _) = graph.reset().as_chunks_mut::<64>();
        for (band, from) in bands.iter_mut().zip(&self.offsets) {
            let squares: [&AdjacencySquare; W] =
                from_fn(|limb| &self.squares[centre + self.offsets[limb] - from]);
            for (x, neighbours) in band.iter_mut().enumerate() {
                neighbours.limbs = squares.map(|square| square[x]);
            }
        }
        meter.work += (BLOCK_WORK * self.blocks.len() + SQUARE_WORK * W * W) as u64;
    }

    /// The block of the differences in one strip, with a byte for each row.
    fn block(&self, strip: u64) -> u64 {
        let mut block = 0;
        for (third, layer) in self.layers.iter().enumerate() {
            // A plane of 5 × 5 bits, of which the first three of the first three rows count.
            let plane = strip >> (25 * third);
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
fn tile(square: &mut AdjacencySquare, blocks: &[AdjacencyBlock; BLOCKS_IN_SQUARE]) {
    let (rows, _) = square.as_chunks_mut::<8>();
    for first in 0..2 {
        let mut pairs = [[0u16; 8]; 9];
        for (k, pair) in pairs.iter_mut().enumerate() {
            let low = blocks[3 * k + 1 - first];
            let high = blocks[3 * k + 2 - first];
            *pair = from_fn(|x| u16::from(low[x]) | u16::from(high[x]) << 8);
        }
        for second in 0..2 {
            let mut fours = [[0u32; 8]; 3];
            for (k, four) in fours.iter_mut().enumerate() {
                let low = pairs[3 * k + 1 - second];
                let high = pairs[3 * k + 2 - second];
                *four = from_fn(|x| u32::from(low[x]) | u32::from(high[x]) << 16);
            }
            for third in 0..2 {
                let low = fours[1 - third];
                let high = fours[2 - third];
                rows[first + 2 * second + 4 * third] =
                    from_fn(|x| u64::from(low[x]) | u64::from(high[x]) << 32);
            }
        }
    }
}

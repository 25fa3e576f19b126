// Included in `reduce`, `evaluate` and `gather`, which together find sums of coefficients of
// A = P^n. `gpu/exact/transform/mod.rs` derives their formula.
//
// Modulo each prime, A is evaluated at the L points g z^e, where z has order L. The points fall
// into cosets x^M = c, and each coset into leaves of LEAF points, x^LEAF = c. A tile is the
// TILE points that one workgroup holds at a time, a leaf in each invocation.

// One query, with some of its primes.
struct PowerTask {
    n: u32,
    // The squarings and products that raising to the n-th power takes.
    products: u32,
    // M, a power of 4 from LEAF to TILE.
    coset_size: u32,
    // The coefficients of P, in vectors of four.
    vectors: u32,
    // The digits of one coefficient, and where the polynomial's start.
    digits: u32,
    first_digit: u32,
    // Bit t is set if some cut has the offset t.
    offsets: u32,
    first_cut: u32,
    cuts: u32,
    first_lane: u32,
    lanes: u32,
    first_piece: u32,
    pieces: u32,
    first_result: u32,
}

// One query modulo one prime.
struct Lane {
    p: u32,
    one: u32,
    // 2^30 as a residue, which turns a plain number into one.
    radix: u32,
    // The base of the digits.
    digit_base: u32,
    // z, and roots of order M and LEAF that are powers of it.
    root: u32,
    coset_root: u32,
    leaf_root: u32,
    // z^(TILE/M), which leads from one tile of cosets to the next, and its inverse.
    next_tile: u32,
    previous_tile: u32,
    // `root` and `coset_root` to the power -LEAF.
    root_weight: u32,
    coset_weight: u32,
    // Where the coefficients of P start among the residues.
    first_residue: u32,
}

// Consecutive cosets of one lane: the work of one workgroup of `evaluate`.
struct CosetPiece {
    power: u32,
    lane: u32,
    cosets: u32,
    // The tiles that hold them. The last may not be full.
    tiles: u32,
    // The first point of the first coset, and its power -LEAF.
    point: u32,
    weight: u32,
    // Where its values start among the leaves' sums: for each offset, `tiles * WORKGROUP` of them.
    first_sum: u32,
}

@group(0) @binding(2) var<storage, read> powers: array<PowerTask>;
@group(0) @binding(3) var<storage, read> lanes: array<Lane>;

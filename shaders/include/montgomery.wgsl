// Included in the exact kernels: arithmetic modulo an odd p < 2^30.
//
// There is no 64-bit integer and no remainder operator here, because some devices lack the first
// and some drivers get the second wrong. Products are Montgomery's, a b / 2^30, so a residue x is
// held as x 2^30 unless a comment calls it plain. Functions that end in 4 take four at a time.

// A residue has two limbs, so short that their products and sums fit in a word.
const LIMB_BITS = RADIX_BITS / 2u;
const LIMB_MASK = (1u << LIMB_BITS) - 1u;

struct Modulus {
    p: u32,
    // -1/p modulo 2^15, or a higher power of 2.
    inverse: u32,
}

fn modulus_of(p: u32) -> Modulus {
    // An odd p is its own inverse to 3 bits, and each of Newton's steps doubles them.
    var inverse = p;
    inverse *= 2u - p * inverse;
    inverse *= 2u - p * inverse;
    inverse *= 2u - p * inverse;
    return Modulus(p, 0u - inverse);
}

// Operands and results lie in 0..p. Of two candidates, the one that wrapped round is the larger.
fn add4(a: vec4<u32>, b: vec4<u32>, modulus: Modulus) -> vec4<u32> {
    let sum = a + b;
    return min(sum, sum - modulus.p);
}

fn sub4(a: vec4<u32>, b: vec4<u32>, modulus: Modulus) -> vec4<u32> {
    let difference = a - b;
    return min(difference, difference + modulus.p);
}

// a b / 2^30 in 0..p, for a in 0..p and any b below 2^30.
//
// Twice, a multiple of p clears the lowest limb. Each product of limbs is at most (2^15 - 1)^2, and
// no sum has more than four of them and a carry of 2^16, so none overflows.
fn mul4(a: vec4<u32>, b: vec4<u32>, modulus: Modulus) -> vec4<u32> {
    let mask = vec4(LIMB_MASK);
    let bits = vec4(LIMB_BITS);
    let a_low = a & mask;
    let a_high = a >> bits;
    let b_low = b & mask;
    let b_high = b >> bits;
    let p_low = modulus.p & LIMB_MASK;
    let p_high = modulus.p >> LIMB_BITS;

    let low = a_low * b_low;
    let first = (low * modulus.inverse) & mask;
    let middle = a_high * b_low + a_low * b_high + first * p_high + ((low + first * p_low) >> bits);
    let second = (middle * modulus.inverse) & mask;
    let high = a_high * b_high + second * p_high + ((middle + second * p_low) >> bits);
    return min(high, high - modulus.p);
}

fn add(a: u32, b: u32, modulus: Modulus) -> u32 {
    return min(a + b, a + b - modulus.p);
}

fn sub(a: u32, b: u32, modulus: Modulus) -> u32 {
    return min(a - b, a - b + modulus.p);
}

// Compilers drop the three products that are not used.
fn mul(a: u32, b: u32, modulus: Modulus) -> u32 {
    return mul4(vec4(a), vec4(b), modulus).x;
}

// factor * base^exponent.
fn times_power(factor: u32, base: u32, exponent: u32, modulus: Modulus) -> u32 {
    var product = factor;
    var square = base;
    for (var rest = exponent; rest > 0u; rest >>= 1u) {
        product = select(product, mul(product, square, modulus), (rest & 1u) == 1u);
        square = mul(square, square, modulus);
    }
    return product;
}

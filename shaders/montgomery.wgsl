// Included in the exact kernels: arithmetic modulo an odd p < 2^31, on four residues at a time.
// Operands and results lie in 0..p. There is no 64-bit integer and no remainder operator here,
// because some devices lack the first and some drivers get the second wrong.

struct Prime {
    p: u32,
    // The inverse of p modulo 2^32.
    inverse: u32,
}

// The upper 32 bits of a * b. No partial sum exceeds (2^16 - 1)^2 + 2 (2^16 - 1) < 2^32.
fn mul_high(a: vec4<u32>, b: vec4<u32>) -> vec4<u32> {
    let mask = vec4(0xffffu);
    let half = vec4(16u);
    let a_low = a & mask;
    let a_high = a >> half;
    let b_low = b & mask;
    let b_high = b >> half;
    let first = a_high * b_low + ((a_low * b_low) >> half);
    let second = a_low * b_high + (first & mask);
    return a_high * b_high + (first >> half) + (second >> half);
}

fn add(a: vec4<u32>, b: vec4<u32>, prime: Prime) -> vec4<u32> {
    return min(a + b, a + b - prime.p);
}

fn sub(a: vec4<u32>, b: vec4<u32>, prime: Prime) -> vec4<u32> {
    return min(a - b, a - b + prime.p);
}

// a * b / 2^32. A factor is called scaled if it carries a 2^32 that cancels this division.
fn mul(a: vec4<u32>, b: vec4<u32>, prime: Prime) -> vec4<u32> {
    return sub(mul_high(a, b), mul_high(a * b * prime.inverse, vec4(prime.p)), prime);
}

// P^n modulo x^1024 - s^1024, for many shifts s and many primes: one workgroup each.
// It evaluates P at s times the 1024th roots of unity, raises the values to the n-th power and
// interpolates. Thread t holds entries t, t + 256, t + 512 and t + 768 throughout.

struct Params {
    n: u32,
    // The position of the highest set bit of n.
    top_bit: u32,
    terms: u32,
    cosets: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> primes: array<Prime>;
// Scaled: [prime][term].
@group(0) @binding(3) var<storage, read> coefficients: array<u32>;
// Scaled powers of a root of unity: [prime][1024].
@group(0) @binding(4) var<storage, read> roots: array<u32>;
// Scaled s and 1/s: [prime][coset].
@group(0) @binding(5) var<storage, read> shifts: array<vec2<u32>>;
// Scaled, and 1024 times too large: [prime][coset][1024].
@group(0) @binding(6) var<storage, read_write> remainders: array<u32>;

// Two tiles, used in turn, so that one barrier a stage is enough.
var<workgroup> tiles: array<u32, 2048>;

const QUARTERS = vec4(0u, 256u, 512u, 768u);
// Up to this many terms, Horner's rule takes no more products than the forward transform.
const SHORT = 8u;

// Stockham's radix-4 transform, in natural order. `turn` is 1, or 1023 for the inverse.
fn transform(input: vec4<u32>, t: u32, table: u32, turn: u32, prime: Prime) -> vec4<u32> {
    let imaginary = roots[table + ((256u * turn) & 1023u)];
    var v = input;
    for (var stage = 0u; stage < 5u; stage++) {
        let span = 1u << (2u * stage);
        let k = t & (span - 1u);
        if stage > 0u {
            let at = ((vec4(0u, 1u, 2u, 3u) * (k << (8u - 2u * stage)) * turn) & vec4(1023u)) + table;
            v = mul(v, vec4(roots[at.x], roots[at.y], roots[at.z], roots[at.w]), prime);
        }
        let sums = add(v.xyxy, v.zwzw, prime);
        let differences = sub(v.xyxy, v.zwzw, prime);
        let near = vec2(sums.x, differences.x).xyxy;
        let far = vec2(sums.y, mul(differences.yyyy, vec4(imaginary), prime).x).xyxy;
        v = vec4(add(near, far, prime).xy, sub(near, far, prime).xy);
        if stage < 4u {
            let tile = (stage & 1u) * 1024u;
            let to = tile + (t - k) * 4u + k;
            tiles[to] = v.x;
            tiles[to + span] = v.y;
            tiles[to + 2u * span] = v.z;
            tiles[to + 3u * span] = v.w;
            workgroupBarrier();
            let at = QUARTERS + tile + t;
            v = vec4(tiles[at.x], tiles[at.y], tiles[at.z], tiles[at.w]);
        }
    }
    return v;
}

fn coefficient(row: u32, term: u32) -> u32 {
    return select(0u, coefficients[row + min(term, params.terms - 1u)], term < params.terms);
}

@compute @workgroup_size(256)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) t: u32) {
    let coset = place(group).x;
    let index = place(group).y;
    let prime = primes[index];
    let table = index * 1024u;
    let one = roots[table];
    let shift = shifts[index * params.cosets + coset];

    // Ends as (s^t, s^-t, s^256, s^-256).
    var ladder = vec4(one, one, shift);
    for (var bit = 0u; bit < 8u; bit++) {
        ladder = mul(ladder, vec4(select(vec2(one), ladder.zw, ((t >> bit) & 1u) == 1u), ladder.zw), prime);
    }
    // The powers t + 256, 512, then t + 512, t + 768, each of s and of 1/s.
    let second = mul(ladder, ladder.zwzw, prime);
    let rest = mul(vec4(ladder.xy, second.xy), second.zwzw, prime);
    let node = mul(second.zzzz, second.zzzz, prime).xxxx;
    let twists = vec4(ladder.x, second.x, rest.xz);

    var v = vec4(0u);
    let row = index * params.terms;
    if params.terms <= SHORT {
        let at = QUARTERS + table + t;
        let points = mul(vec4(roots[at.x], roots[at.y], roots[at.z], roots[at.w]), shift.xxxx, prime);
        for (var term = params.terms; term > 0u; term--) {
            v = add(mul(v, points, prime), vec4(coefficients[row + term - 1u]), prime);
        }
    } else {
        for (var block = (params.terms + 1023u) >> 10u; block > 0u; block--) {
            let at = QUARTERS + (block - 1u) * 1024u + t;
            let near = vec2(coefficient(row, at.x), coefficient(row, at.y));
            let far = vec2(coefficient(row, at.z), coefficient(row, at.w));
            v = add(mul(v, node, prime), vec4(near, far), prime);
        }
        v = transform(mul(v, twists, prime), t, table, 1u, prime);
    }
    let base = v;
    for (var bit = params.top_bit; bit > 0u; bit--) {
        v = mul(v, v, prime);
        if ((params.n >> (bit - 1u)) & 1u) == 1u {
            v = mul(v, base, prime);
        }
    }
    v = mul(transform(v, t, table, 1023u, prime), vec4(ladder.y, second.y, rest.yw), prime);

    let to = QUARTERS + (index * params.cosets + coset) * 1024u + t;
    remainders[to.x] = v.x;
    remainders[to.y] = v.y;
    remainders[to.z] = v.z;
    remainders[to.w] = v.w;
}

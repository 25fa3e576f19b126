// Evaluates P at many points, raises each value to the n-th power, and sums the powers over leaves.
// A task is a piece, and has one workgroup, which takes TILE points at a time.
//
// P modulo x^M - c is split into four remainders of a quarter of the size, again and again. The
// splits above the leaves pass through workgroup memory. Each invocation then has one leaf in its
// registers, where the last two splits, the power and the sums all happen.

@group(0) @binding(4) var<storage, read> pieces: array<CosetPiece>;
@group(0) @binding(5) var<storage, read> residues: array<vec4<u32>>;
@group(0) @binding(6) var<storage, read_write> sums: array<u32>;

// The vectors of one leaf.
const LEAF_VECTORS = LEAF / 4u;

const TILE_VECTORS = TILE / 4u;

// Two halves take turns, so that one barrier an exchange is enough: nobody writes to a half again
// until all have passed the next barrier, and so have read it.
var<workgroup> tile: array<vec4<u32>, 2u * TILE_VECTORS>;

// The sixteen values that an invocation holds.
struct Quarters {
    a: vec4<u32>,
    b: vec4<u32>,
    c: vec4<u32>,
    d: vec4<u32>,
}

// Some w, with w^2 and w i, where i has order 4.
struct Twiddles {
    w: vec4<u32>,
    squared: vec4<u32>,
    turned: vec4<u32>,
}

fn twiddles_of(w: vec4<u32>, i: u32, modulus: Modulus) -> Twiddles {
    return Twiddles(w, mul4(w, w, modulus), mul4(w, vec4(i), modulus));
}

fn fourth_power(x: u32, modulus: Modulus) -> u32 {
    let square = mul(x, x, modulus);
    return mul(square, square, modulus);
}

// The values of a + b y + c y^2 + d y^3 at y = w, w i, -w and -w i.
fn split(q: Quarters, twiddles: Twiddles, modulus: Modulus) -> Quarters {
    let c = mul4(q.c, twiddles.squared, modulus);
    let d = mul4(q.d, twiddles.squared, modulus);
    let even = add4(q.a, c, modulus);
    let odd = sub4(q.a, c, modulus);
    let far_even = mul4(add4(q.b, d, modulus), twiddles.w, modulus);
    let far_odd = mul4(sub4(q.b, d, modulus), twiddles.turned, modulus);
    return Quarters(
        add4(even, far_even, modulus),
        add4(odd, far_odd, modulus),
        sub4(even, far_even, modulus),
        sub4(odd, far_odd, modulus),
    );
}

// The transpose of `split`: given values at those four y, their sums weighted by 1, y, y^2 and y^3.
fn merge(q: Quarters, twiddles: Twiddles, modulus: Modulus) -> Quarters {
    let even = add4(q.a, q.c, modulus);
    let odd = add4(q.b, q.d, modulus);
    let far_even = mul4(sub4(q.a, q.c, modulus), twiddles.w, modulus);
    let far_odd = mul4(sub4(q.b, q.d, modulus), twiddles.turned, modulus);
    return Quarters(
        add4(even, odd, modulus),
        add4(far_even, far_odd, modulus),
        mul4(sub4(even, odd, modulus), twiddles.squared, modulus),
        mul4(sub4(far_even, far_odd, modulus), twiddles.squared, modulus),
    );
}

fn transposed(q: Quarters) -> Quarters {
    return Quarters(
        vec4(q.a.x, q.b.x, q.c.x, q.d.x),
        vec4(q.a.y, q.b.y, q.c.y, q.d.y),
        vec4(q.a.z, q.b.z, q.c.z, q.d.z),
        vec4(q.a.w, q.b.w, q.c.w, q.d.w),
    );
}

// Raises each value to the n-th power, following the bits of n from the top.
fn raised(base: Quarters, power: PowerTask, modulus: Modulus) -> Quarters {
    var q = base;
    var bit = firstLeadingBit(power.n);
    var squares = true;
    for (var product = 0u; product < power.products; product++) {
        q.a = mul4(q.a, select(base.a, q.a, squares), modulus);
        q.b = mul4(q.b, select(base.b, q.b, squares), modulus);
        q.c = mul4(q.c, select(base.c, q.c, squares), modulus);
        q.d = mul4(q.d, select(base.d, q.d, squares), modulus);
        bit -= u32(squares);
        squares = !squares || ((power.n >> bit) & 1u) == 0u;
    }
    return q;
}

// Vector number `vector` of the coefficients of P, which is 0 past the last.
fn coefficients(vector: u32, power: PowerTask, lane: Lane) -> vec4<u32> {
    let stored = residues[lane.first_residue + min(vector, power.vectors - 1u)];
    return select(vec4(0u), stored, vector < power.vectors);
}

// One vector from each quarter of P modulo x^M - c.
fn folded(vector: u32, c: u32, power: PowerTask, lane: Lane, modulus: Modulus) -> Quarters {
    let quarter = power.coset_size / LEAF;
    var q: Quarters;
    for (var turn = 0u; turn < 4u; turn++) {
        let own = vector + turn * quarter;
        var sum = coefficients(own, power, lane);
        var weight = c;
        for (var later = own + 4u * quarter; later < power.vectors; later += 4u * quarter) {
            sum = add4(sum, mul4(residues[lane.first_residue + later], vec4(weight), modulus), modulus);
            weight = mul(weight, c, modulus);
        }
        q = Quarters(q.b, q.c, q.d, sum);
    }
    return q;
}

// The sum of the first `count` of sixteen values.
fn sum_of_first(count: u32, q: Quarters, modulus: Modulus) -> u32 {
    let index = vec4(0u, 1u, 2u, 3u);
    let a = select(vec4(0u), q.a, index < vec4(count));
    let b = select(vec4(0u), q.b, index + 4u < vec4(count));
    let c = select(vec4(0u), q.c, index + 8u < vec4(count));
    let d = select(vec4(0u), q.d, index + 12u < vec4(count));
    let sum = add4(add4(a, b, modulus), add4(c, d, modulus), modulus);
    return add(add(sum.x, sum.y, modulus), add(sum.z, sum.w, modulus), modulus);
}

// Splits leave the leaves of a coset in the order of their numbers' digits in base 4, reversed.
// A coset has `count` leaves. That is at most WORKGROUP, which is 64, so three digits suffice.
fn digits_reversed(number: u32, count: u32) -> u32 {
    let all_three = ((number & 3u) << 4u) | (number & 12u) | (number >> 4u);
    return all_three * count / WORKGROUP;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let piece = pieces[place_of(group).task];
    let power = powers[piece.power];
    let lane = lanes[piece.lane];
    let modulus = modulus_of(lane.p);

    let leaves = power.coset_size / LEAF;
    let cosets_a_tile = WORKGROUP / leaves;
    let coset = thread / leaves;
    let place_in_coset = thread & (leaves - 1u);
    let leaf = digits_reversed(place_in_coset, leaves);
    let first_sum = piece.first_sum + leaf * piece.tiles * cosets_a_tile + coset;

    let omega_squared = mul(lane.leaf_root, lane.leaf_root, modulus);
    let omega_cubed = mul(omega_squared, lane.leaf_root, modulus);
    let omegas = vec4(lane.one, lane.leaf_root, omega_squared, omega_cubed);
    let i = mul(omega_squared, omega_squared, modulus);

    // A leaf's points are `point` times the roots of order LEAF.
    var point = times_power(piece.point, lane.root, coset, modulus);
    point = times_power(point, lane.coset_root, leaf, modulus);

    // Every leaf needs 1/(1 - c). One inversion serves all the tiles: going up, each notes the
    // product of the 1 - c before it, and going down, each takes its own out of the inverse.
    var product = lane.one;
    for (var number = 0u; number < piece.tiles; number++) {
        sums[first_sum + number * cosets_a_tile] = product;
        let c = fourth_power(fourth_power(point, modulus), modulus);
        product = mul(product, sub(lane.one, c, modulus), modulus);
        point = mul(point, lane.next_tile, modulus);
    }
    var inverse = times_power(lane.one, product, lane.p - 2u, modulus);

    var side = 0u;
    for (var left = piece.tiles; left > 0u; left--) {
        point = mul(point, lane.previous_tile, modulus);
        let leaf_twiddle = fourth_power(point, modulus);
        let leaf_c = fourth_power(leaf_twiddle, modulus);

        // The split of a block of B values takes point^(B/4). The first split's is on top.
        var stack = vec4(leaf_twiddle);
        var coset_c = leaf_c;
        for (var size = LEAF; size < power.coset_size; size *= 4u) {
            stack = vec4(coset_c, stack.xyz);
            coset_c = fourth_power(coset_c, modulus);
        }

        var q = folded(place_in_coset, coset_c, power, lane, modulus);
        // `width` invocations share a block. Their twiddles differ by powers of i, which only
        // rotates the four remainders: each invocation's first is the one that it goes on with.
        for (var width = leaves; width > 1u; width /= 4u) {
            q = split(q, twiddles_of(vec4(stack.x), i, modulus), modulus);
            stack = stack.yzww;
            let narrower = width / 4u;
            let own = (thread & (width - 1u)) / narrower;
            let column = side + (thread & ~(width - 1u)) * LEAF_VECTORS + (thread & (width - 1u));
            tile[column + own * width] = q.a;
            tile[column + ((own + 1u) & 3u) * width] = q.b;
            tile[column + ((own + 2u) & 3u) * width] = q.c;
            tile[column + ((own + 3u) & 3u) * width] = q.d;
            workgroupBarrier();
            let start = side + (thread & ~(narrower - 1u)) * LEAF_VECTORS + (thread & (narrower - 1u));
            q.a = tile[start];
            q.b = tile[start + narrower];
            q.c = tile[start + 2u * narrower];
            q.d = tile[start + 3u * narrower];
            side ^= TILE_VECTORS;
        }

        let outer = twiddles_of(vec4(leaf_twiddle), i, modulus);
        let inner = twiddles_of(mul4(omegas, vec4(point), modulus), i, modulus);
        q = split(transposed(split(q, outer, modulus)), inner, modulus);
        q = raised(q, power, modulus);
        // Value j is now the sum of A(x) x^j over the leaf.
        q = merge(transposed(merge(q, inner, modulus)), outer, modulus);

        var to = first_sum + (left - 1u) * cosets_a_tile;
        let reciprocal = mul(inverse, sums[to], modulus);
        inverse = mul(inverse, sub(lane.one, leaf_c, modulus), modulus);
        let wrapped = mul(sum_of_first(LEAF, q, modulus), reciprocal, modulus);
        for (var offsets = power.offsets; offsets > 0u; offsets &= offsets - 1u) {
            sums[to] = sub(wrapped, sum_of_first(firstTrailingBit(offsets), q, modulus), modulus);
            to += piece.tiles * WORKGROUP;
        }
    }
}

// Miller's recurrence modulo one prime an invocation, with all of its state in registers.
// A task is a query, and an item is one of its primes. A round makes `dispatch.iterations` steps.
//
// The recurrence divides by k p_0. Scaling c_k by D_k, the product of those divisors, removes the
// division and leaves only small multipliers. So a float can estimate each quotient, and integers
// that wrap round give the remainder exactly. `gpu/exact/recurrence/mod.rs` has the proof.
//
// The host sets TAP_VECTORS, the taps in vectors of four. Conditions on it cost nothing, and unlike
// a loop over an array they keep the state in registers under every compiler.

struct Recurrence {
    n: u32,
    p0: u32,
    // Where p_1, p_2, ... start.
    first_tap: u32,
    // The primes lie a little below 2^prime_bits.
    prime_bits: u32,
    first_lane: u32,
    lanes: u32,
    // The cuts ascend strictly.
    first_cut: u32,
    cuts: u32,
    first_result: u32,
}

// Four vectors of taps. Those from TAP_VECTORS on are 0.
struct Taps {
    a: vec4<i32>,
    b: vec4<i32>,
    c: vec4<i32>,
    d: vec4<i32>,
}

// A prime's state before step k. All residues are plain, and may be negative.
struct LaneState {
    // The first is D_k c_k. Number i is D_(k-1) times what c_0 to c_(k-1) give to c_(k+i).
    pending: Taps,
    // D_(k-1), and that times the sum of the coefficients from the first cut up to c_(k-1).
    scale: i32,
    sum: i32,
    next_cut: u32,
    unused: u32,
}

struct Prime {
    p: i32,
    bits: u32,
    // 1/p, rounded to nearest by the host.
    reciprocal: f32,
}

@group(0) @binding(2) var<storage, read> recurrences: array<Recurrence>;
@group(0) @binding(3) var<storage, read> taps: array<Taps>;
@group(0) @binding(4) var<storage, read> cuts: array<u32>;
// Each prime, and the bits of its reciprocal.
@group(0) @binding(5) var<storage, read> primes: array<vec2<u32>>;
@group(0) @binding(6) var<storage, read_write> states: array<LaneState>;
// For each lane and cut, the sum and its scale.
@group(0) @binding(7) var<storage, read_write> results: array<vec2<i32>>;

// x m + y a modulo p, little more than 2^(bits - 1) in magnitude.
fn combine(x: i32, m: vec4<i32>, y: vec4<i32>, a: i32, prime: Prime) -> vec4<i32> {
    let estimate = vec4<f32>(m) * (f32(x) * prime.reciprocal) + vec4<f32>(y) * (f32(a) * prime.reciprocal);
    let remainder = x * m + y * a - vec4<i32>(estimate) * prime.p;
    // That is a few p at most, and p is so close to 2^bits that a shift can count them.
    let excess = (remainder + (1i << (prime.bits - 1u))) >> vec4(prime.bits);
    return remainder - excess * prime.p;
}

// One vector of `pending` after step k. Tap i has the multiplier p_i (n i - k).
fn passed_on(
    current: i32,
    later: vec4<i32>,
    coefficients: vec4<i32>,
    first_tap: i32,
    n: i32,
    k: i32,
    divisor: i32,
    prime: Prime,
) -> vec4<i32> {
    let multipliers = coefficients * (n * (first_tap + vec4(0, 1, 2, 3)) - k);
    return combine(current, multipliers, later, divisor, prime);
}

// Makes step k, except for the sum.
fn stepped(state: LaneState, p: Taps, n: i32, k: i32, divisor: i32, prime: Prime) -> LaneState {
    let old = state.pending;
    let current = old.a.x;
    var next = state;
    let after_a = select(0, old.b.x, TAP_VECTORS > 1u);
    next.pending.a = passed_on(current, vec4(old.a.yzw, after_a), p.a, 1, n, k, divisor, prime);
    if TAP_VECTORS > 1u {
        let after_b = select(0, old.c.x, TAP_VECTORS > 2u);
        next.pending.b = passed_on(current, vec4(old.b.yzw, after_b), p.b, 5, n, k, divisor, prime);
    }
    if TAP_VECTORS > 2u {
        next.pending.c = passed_on(current, vec4(old.c.yzw, old.d.x), p.c, 9, n, k, divisor, prime);
        next.pending.d = passed_on(current, vec4(old.d.yzw, 0), p.d, 13, n, k, divisor, prime);
    }
    next.scale = combine(0, vec4(0), vec4(state.scale), divisor, prime).x;
    return next;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let place = place_of(group);
    let task = recurrences[place.task];
    let item = place.first_item + thread;
    if item >= task.lanes {
        return;
    }
    let lane = task.first_lane + item;
    let prime = Prime(i32(primes[lane].x), task.prime_bits, bitcast<f32>(primes[lane].y));
    let p = taps[task.first_tap];
    let n = i32(task.n);
    let p0 = i32(task.p0);

    // The state starts as zeros. Here c_0 is 1, and the host multiplies the sums by p_0^n.
    var state = states[lane];
    if dispatch.round == 0u {
        state.pending.a.x = 1;
        state.scale = 1;
    }
    var k = i32(dispatch.round * dispatch.iterations);
    let end = k + i32(dispatch.iterations);

    // Step 0 has no divisor, so 1 stands in. Nothing is summed before the first cut.
    let skipped = min(end, i32(cuts[task.first_cut]));
    for (; k < skipped; k++) {
        state = stepped(state, p, n, k, max(k * p0, 1), prime);
    }
    for (; state.next_cut < task.cuts; state.next_cut++) {
        let cut = i32(cuts[task.first_cut + state.next_cut]);
        for (; k < min(cut, end); k++) {
            let divisor = max(k * p0, 1);
            state.sum = combine(state.pending.a.x, vec4(1), vec4(state.sum), divisor, prime).x;
            state = stepped(state, p, n, k, divisor, prime);
        }
        if k < cut {
            break;
        }
        results[task.first_result + item * task.cuts + state.next_cut] = vec2(state.sum, state.scale);
    }
    states[lane] = state;
}

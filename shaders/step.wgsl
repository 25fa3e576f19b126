// Multiplies a band of coefficients by P: adds some taps' share into the band of the next power.
// Neighbouring threads take neighbouring primes, so every access is coalesced. A thread makes four
// coefficients and slides its inputs through registers, which takes one new input a tap.

struct Params {
    primes: u32,
    source: u32,
    source_length: u32,
    destination: u32,
    // A multiple of 4.
    destination_length: u32,
    // The index in the source band of the destination's first coefficient, modulo 2^32.
    shift: u32,
    first_tap: u32,
    end_tap: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> primes: array<Prime>;
// Scaled: [term][prime].
@group(0) @binding(3) var<storage, read> taps: array<u32>;
// [cell][prime]
@group(0) @binding(4) var<storage, read_write> cells: array<u32>;

// Indices before the band wrap round, and so also read as 0.
fn input(k: u32, index: u32) -> u32 {
    let inside = k < params.source_length;
    return select(0u, cells[(params.source + select(0u, k, inside)) * params.primes + index], inside);
}

@compute @workgroup_size(32, 4)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_id) thread: vec3<u32>) {
    let index = place(group).x * 32u + thread.x;
    let first = (place(group).y * 4u + thread.y) * 4u;
    if index >= params.primes || first >= params.destination_length {
        return;
    }
    let prime = primes[index];
    let to = (vec4(0u, 1u, 2u, 3u) + params.destination + first) * params.primes + index;
    var sum = vec4(0u);
    if params.first_tap > 0u {
        sum = vec4(cells[to.x], cells[to.y], cells[to.z], cells[to.w]);
    }
    let k = first + params.shift - params.first_tap;
    var inputs = vec4(input(k + 1u, index), input(k + 2u, index), input(k + 3u, index), 0u);
    for (var tap = params.first_tap; tap < params.end_tap; tap++) {
        inputs = vec4(input(first + params.shift - tap, index), inputs.xyz);
        sum = add(sum, mul(inputs, vec4(taps[tap * params.primes + index]), prime), prime);
    }
    cells[to.x] = sum.x;
    cells[to.y] = sum.y;
    cells[to.z] = sum.z;
    cells[to.w] = sum.w;
}

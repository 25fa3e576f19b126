// Sums ranges of cells, one thread for each range and prime. Only these sums leave the device.

struct Params {
    primes: u32,
    ranges: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> primes: array<Prime>;
// The first cell of each range, and the one after its last.
@group(0) @binding(3) var<storage, read> ranges: array<vec2<u32>>;
// [cell][prime]
@group(0) @binding(4) var<storage, read> cells: array<u32>;
// [range][prime]
@group(0) @binding(5) var<storage, read_write> sums: array<u32>;

@compute @workgroup_size(32, 4)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_id) thread: vec3<u32>) {
    let index = place(group).x * 32u + thread.x;
    let which = place(group).y * 4u + thread.y;
    if index >= params.primes || which >= params.ranges {
        return;
    }
    let prime = primes[index];
    let range = ranges[which];
    var sum = 0u;
    for (var cell = range.x; cell < range.y; cell++) {
        sum = add(vec4(sum), vec4(cells[cell * params.primes + index]), prime).x;
    }
    sums[which * params.primes + index] = sum;
}

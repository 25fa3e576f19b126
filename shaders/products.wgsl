// Nothing but modular products: the rate that the other kernels are measured against.
// There is one task. An item multiplies four values by their factors, `dispatch.iterations` times.

@group(0) @binding(2) var<storage, read> prime: array<u32>;
@group(0) @binding(3) var<storage, read> factors: array<vec4<u32>>;
@group(0) @binding(4) var<storage, read_write> values: array<vec4<u32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let item = place_of(group).first_item + thread;
    let modulus = modulus_of(prime[0]);
    let factor = factors[item];
    var value = values[item];
    for (var product = 0u; product < dispatch.iterations; product++) {
        value = mul4(value, factor, modulus);
    }
    values[item] = value;
}

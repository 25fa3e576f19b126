// Nothing but modular products: the adapter's limit, which the other kernels are measured against.
// Each thread multiplies four values by four factors, `rounds` times.

struct Params {
    p: u32,
    inverse: u32,
    rounds: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> factors: array<vec4<u32>>;
@group(0) @binding(3) var<storage, read_write> values: array<vec4<u32>>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) t: u32) {
    let index = place(group).x * 64u + t;
    let prime = Prime(params.p, params.inverse);
    let factor = factors[index];
    var value = values[index];
    for (var done = 0u; done < params.rounds; done++) {
        value = mul(value, factor, prime);
    }
    values[index] = value;
}

// Lagrange's weights, one thread for each node and prime. With Z the polynomial whose roots are all
// the nodes, block q's weight at node c is coefficient q of Z(y) / (y - c), over Z'(c). Synthetic
// division yields those coefficients from the top down; this adds some of them into their rows.

struct Params {
    rows: u32,
    // The cosets at hand, and those of the whole power, which has as many blocks.
    cosets: u32,
    blocks: u32,
    first_step: u32,
    end_step: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> primes: array<Prime>;
// Scaled coefficients of Z, from the leading one down: [prime][step].
@group(0) @binding(3) var<storage, read> vanishing: array<u32>;
// For each step, the row that its block belongs to, or `rows` for none.
@group(0) @binding(4) var<storage, read> row_of_step: array<u32>;
// The scaled node, 1 / (1024 Z'(c)), and the division's state between dispatches: [prime][coset].
@group(0) @binding(5) var<storage, read_write> nodes: array<vec4<u32>>;
// [prime][row][coset]
@group(0) @binding(6) var<storage, read_write> weights: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) t: u32) {
    let coset = place(group).x * 64u + t;
    let index = place(group).y;
    if coset >= params.cosets {
        return;
    }
    let prime = primes[index];
    let node = nodes[index * params.cosets + coset];
    var quotient = node.zzzz;
    for (var i = params.first_step; i < params.end_step; i++) {
        quotient = add(mul(quotient, node.xxxx, prime), vec4(vanishing[index * params.blocks + i]), prime);
        let row = row_of_step[i];
        if row < params.rows {
            let to = (index * params.rows + row) * params.cosets + coset;
            weights[to] = add(vec4(weights[to]), mul(quotient, node.yyyy, prime), prime).x;
        }
    }
    nodes[index * params.cosets + coset] = vec4(node.xy, quotient.xy);
}

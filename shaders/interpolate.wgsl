// Adds weighted remainders into rows of 1024 coefficients of the power: one workgroup for each row
// and prime. The weights are Lagrange's, so that all cosets together give the row itself.

struct Params {
    primes: u32,
    rows: u32,
    cosets: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> primes: array<Prime>;
// [prime][coset][1024]
@group(0) @binding(3) var<storage, read> remainders: array<u32>;
// [prime][row][coset]
@group(0) @binding(4) var<storage, read> weights: array<u32>;
// [cell][prime]
@group(0) @binding(5) var<storage, read_write> cells: array<u32>;

@compute @workgroup_size(256)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) t: u32) {
    let row = place(group).x;
    let index = place(group).y;
    let prime = primes[index];
    let own = vec4(0u, 256u, 512u, 768u) + t;
    let to = (own + row * 1024u) * params.primes + index;
    var sum = vec4(cells[to.x], cells[to.y], cells[to.z], cells[to.w]);
    for (var coset = 0u; coset < params.cosets; coset++) {
        let at = own + (index * params.cosets + coset) * 1024u;
        let values = vec4(remainders[at.x], remainders[at.y], remainders[at.z], remainders[at.w]);
        let weight = weights[(index * params.rows + row) * params.cosets + coset];
        sum = add(sum, mul(values, vec4(weight), prime), prime);
    }
    cells[to.x] = sum.x;
    cells[to.y] = sum.y;
    cells[to.z] = sum.z;
    cells[to.w] = sum.w;
}

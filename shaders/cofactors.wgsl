// For each prime of a count, the product of the count's other primes modulo it: the table that the
// Chinese remainder theorem needs. A task is a count, and an item is one of its primes.

struct Basis {
    // Its primes, in vectors of four that are filled up with 1.
    first_vector: u32,
    primes: u32,
}

@group(0) @binding(2) var<storage, read> bases: array<Basis>;
@group(0) @binding(3) var<storage, read> primes: array<vec4<u32>>;
// Four partial products for each prime. The host multiplies them, and restores the powers of 2^30.
@group(0) @binding(4) var<storage, read_write> products: array<vec4<u32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let place = place_of(group);
    let basis = bases[place.task];
    let item = place.first_item + thread;
    if item >= basis.primes {
        return;
    }
    let own = 4u * basis.first_vector + item;
    let modulus = modulus_of(primes[own / 4u][own & 3u]);

    let first = dispatch.round * dispatch.iterations;
    let end = min(first + dispatch.iterations, (basis.primes + 3u) / 4u);
    var product = select(products[own], vec4(1u), first == 0u);
    for (var vector = first; vector < end; vector++) {
        let others = primes[basis.first_vector + vector];
        product = mul4(product, select(others, vec4(1u), others == vec4(modulus.p)), modulus);
    }
    products[own] = product;
}

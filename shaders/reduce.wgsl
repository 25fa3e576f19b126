// The coefficients of P modulo every prime, from their digits, by Horner's rule.
// A task is a power. An item is four coefficients in one of its lanes.

// For each digit, from the most significant, that digit of every coefficient. Digits are below p.
@group(0) @binding(4) var<storage, read> digits: array<vec4<u32>>;
@group(0) @binding(5) var<storage, read_write> residues: array<vec4<u32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let place = place_of(group);
    let power = powers[place.task];
    // Invocations past the last item repeat it, but do not store it.
    let items = power.lanes * power.vectors;
    let item = min(place.first_item + thread, items - 1u);
    let lane_number = item / power.vectors;
    let vector = item - lane_number * power.vectors;
    let lane = lanes[power.first_lane + lane_number];
    let modulus = modulus_of(lane.p);

    let first = dispatch.round * dispatch.iterations;
    let end = min(first + dispatch.iterations, power.digits);
    var plain = vec4(0u);
    if first > 0u && place.first_item + thread < items {
        plain = residues[lane.first_residue + vector];
    }
    for (var digit = first; digit < end; digit++) {
        let next = digits[power.first_digit + digit * power.vectors + vector];
        plain = add4(mul4(plain, vec4(lane.digit_base), modulus), next, modulus);
    }
    let factor = select(lane.one, lane.radix, end == power.digits);
    if place.first_item + thread < items {
        residues[lane.first_residue + vector] = mul4(plain, vec4(factor), modulus);
    }
}

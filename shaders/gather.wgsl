// Adds up the sums of a piece's leaves, each weighted by its c^(-q), by Horner's rule.
// A task is a power. An item is one of its cuts in one of its pieces.

// The cut k, as k - 1 = LEAF q - t.
struct Cut {
    q: u32,
    // The place of t among the power's offsets.
    offset_number: u32,
}

@group(0) @binding(4) var<storage, read> pieces: array<CosetPiece>;
@group(0) @binding(5) var<storage, read> cuts: array<Cut>;
@group(0) @binding(6) var<storage, read> sums: array<u32>;
@group(0) @binding(7) var<storage, read_write> results: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let place = place_of(group);
    let power = powers[place.task];
    // Invocations past the last item repeat it, but do not store it.
    let items = power.pieces * power.cuts;
    let item = min(place.first_item + thread, items - 1u);
    let piece_number = item / power.cuts;
    let piece = pieces[power.first_piece + piece_number];
    let cut = cuts[power.first_cut + item - piece_number * power.cuts];
    let lane = lanes[piece.lane];
    let modulus = modulus_of(lane.p);

    let next_coset = times_power(lane.one, lane.root_weight, cut.q, modulus);
    let next_leaf = times_power(lane.one, lane.coset_weight, cut.q, modulus);
    let leaves = power.coset_size / LEAF;
    let row_length = piece.tiles * WORKGROUP / leaves;
    let first = piece.first_sum + cut.offset_number * piece.tiles * WORKGROUP;
    var total = 0u;
    for (var leaf = leaves; leaf > 0u; leaf--) {
        let row = first + (leaf - 1u) * row_length;
        var of_row = 0u;
        for (var coset = piece.cosets; coset > 0u; coset--) {
            of_row = add(mul(of_row, next_coset, modulus), sums[row + coset - 1u], modulus);
        }
        total = add(mul(total, next_leaf, modulus), of_row, modulus);
    }
    if place.first_item + thread < items {
        results[power.first_result + item] = times_power(total, piece.weight, cut.q, modulus);
    }
}

// The next row of many stretches: a convolution in the log domain.
// A task is a stretch, and an item is four cells of its row. `screen/rows.rs` bounds the error.

@group(0) @binding(3) var<storage, read> taps: array<vec4<f32>>;
@group(0) @binding(4) var<storage, read_write> cells: array<vec4<f32>>;

// Indices before the row wrap round, and so also read as nothing.
fn cells_at(row: u32, vectors: u32, vector: u32) -> vec4<f32> {
    return select(vec4(NOTHING), cells[row + min(vector, vectors - 1u)], vector < vectors);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let place = place_of(group);
    let stretch = stretches[place.task];
    let item = place.first_item + thread;
    if item >= stretch.vectors || dispatch.round >= stretch.rows {
        return;
    }
    let source = row_after(dispatch.round + 1u, stretch);
    let moved = dispatch.round * stretch.drift;
    let shift = (moved + stretch.drift) / DRIFT_UNITS - moved / DRIFT_UNITS;

    // The sums so far are `scaled * 2^top`.
    var top = vec4(NOTHING);
    var scaled = vec4(1.0);
    var upper = cells_at(source, stretch.vectors, item + shift);
    for (var vector = 0u; vector < stretch.tap_vectors; vector++) {
        let tap = taps[stretch.first_tap + vector];
        let lower = cells_at(source, stretch.vectors, item + shift - vector - 1u);
        let first = tap.x + upper;
        let second = tap.y + vec4(lower.w, upper.xyz);
        let third = tap.z + vec4(lower.zw, upper.xy);
        let fourth = tap.w + vec4(lower.yzw, upper.x);
        let new_top = max(top, max(max(first, second), max(third, fourth)));
        scaled = scaled * probabilities(top - new_top)
            + probabilities(first - new_top)
            + probabilities(second - new_top)
            + probabilities(third - new_top)
            + probabilities(fourth - new_top);
        top = new_top;
        upper = lower;
    }
    cells[row_after(dispatch.round, stretch) + item] = top + log2(scaled);
}

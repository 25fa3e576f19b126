// Included in the two kernels of the screen. A stretch carries one distribution through consecutive
// n, a row a round. Cells are binary logarithms of probabilities, in vectors of four.

struct StretchTask {
    // One block's distribution.
    first_tap: u32,
    tap_vectors: u32,
    // Two rows of equal width, which take turns. The first holds the input.
    first_vector: u32,
    vectors: u32,
    rows: u32,
    // The rows follow the mean: each starts this many DRIFT_UNITS-ths of a vector after the last.
    drift: u32,
    // Each row has `probes` of them.
    first_probe: u32,
    probes: u32,
}

// The logarithm that `exp2` is never asked to go below, well above the denormals.
const NEGLIGIBLE = -100.0;

@group(0) @binding(2) var<storage, read> stretches: array<StretchTask>;

// Where the row that is made in a round lies. The input counts as that of round -1.
fn row_after(round: u32, stretch: StretchTask) -> u32 {
    return stretch.first_vector + ((round + 1u) & 1u) * stretch.vectors;
}

fn probabilities(logarithms: vec4<f32>) -> vec4<f32> {
    return exp2(max(logarithms, vec4(NEGLIGIBLE)));
}
